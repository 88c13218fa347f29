import { click } from '../harness/gestures.mjs';

export default {
  html: '<style>@keyframes pulse { to { scale: 2 } } .pulse { animation: pulse 40ms }</style><button>Fade</button><p>Saved</p>',
  script: () => {
    $('p').onanimationend = (event) => note('ended', event.animationName);
    $('button').onclick = async () => {
      const fade = $('p').animate({ opacity: [1, 0.25] }, { duration: 60, fill: 'forwards' });
      note(fade.playState);
      await fade.finished;
      note(fade.playState, getComputedStyle($('p')).opacity);
      $('p').className = 'pulse';
    };
  },
  act: (page) => click(page, 'Fade'),
  expected: ['running', 'finished 0.25', 'ended pulse'],
};
