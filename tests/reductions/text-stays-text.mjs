// The bug needs this exact text, so an export that drops or evaluates any part of it no longer shows the bug.
import { click } from '../harness/gestures.mjs';

const TEXT = 'it\'s "quoted" `ticked` ${1 + 1} \\n \\\n*/ </script>\u2028end';
const BUTTON = 'Send "it\'s" `${now}` */';

export default {
  html: `<label>Message <textarea></textarea></label> <button id="send">${BUTTON}</button> <button>Help</button>
    <script>window.awkwardText = decodeURIComponent("${encodeURIComponent(TEXT)}");</script>`,
  script: (fixed) => {
    $('textarea').focus();
    $('#send').onclick = () => {
      if ($('textarea').value === window.awkwardText && !fixed) throw new Error('Can\'t send "`${text}`" (*/ [\\');
    };
  },
  async act(page) {
    await page.keyboard.insertText(TEXT);
    await click(page, 'Help', BUTTON);
  },
  error: 'Can\'t send',
  steps: [/(Type|Insert|Fill|Enter).*"Message"/s, /Click.*"Send/],
};
