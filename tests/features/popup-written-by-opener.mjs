import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Preview</button>',
  script: () => {
    $('button').onclick = () => {
      const { document } = open();
      document.write('<button>Print</button>');
      document.close();
      document.querySelector('button').onclick = () => note('printed');
    };
  },
  async act(page) {
    const [popup] = await Promise.all([page.waitForEvent('popup'), click(page, 'Preview')]);
    await click(popup, 'Print');
  },
  expected: ['printed'],
};
