import { pause } from '../harness/recorded.mjs';
import { finger } from '../harness/gestures.mjs';

export default {
  html: '<button>Like</button> <input aria-label="Name"> <p>Held back</p>',
  script: () => {
    for (const type of ['pointerdown', 'touchstart', 'touchend', 'click', 'dblclick'])
      $('button').addEventListener(type, (event) => note(type, event.pointerType ?? ''));
    $('p').addEventListener('touchend', (event) => (event.preventDefault(), note('cancelled')));
    $('p').onclick = () => note('a click after all');
    $('input').oninput = () => note($('input').value);
  },
  async act(page) {
    await finger(page, 'p');
    await pause();
    await finger(page, 'button');
    await pause();
    await finger(page, 'input');
    await pause();
    await page.keyboard.type('x');
  },
  expected: ['cancelled', 'pointerdown touch', 'touchstart ', 'touchend ', 'click touch', 'x'],
};
