import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="remove">Remove</button> <button id="rename">Rename</button> <button id="about">About</button>',
  script: () => {
    $('#remove').onclick = () => note('confirm', confirm('Remove it?'));
    $('#rename').onclick = () => note('prompt', String(prompt('New name', 'old')));
    $('#about').onclick = () => note('alert', String(alert('Version 1')));
  },
  async act(page) {
    const answers = [(d) => d.accept(), (d) => d.dismiss(), (d) => d.accept('new'), (d) => d.dismiss(), (d) => d.accept()];
    page.on('dialog', (dialog) => answers.shift()(dialog));
    await click(page, 'Remove', 'Remove', 'Rename', 'Rename', 'About');
  },
  expected: ['confirm true', 'confirm false', 'prompt new', 'prompt null', 'alert undefined'],
};
