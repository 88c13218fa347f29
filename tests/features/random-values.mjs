import { click } from '../harness/gestures.mjs';

const DRAW = /^\d\S+ \d+,\d+ [\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[\da-f]{4}-[\da-f]{12}$/;

export default {
  html: '<button>Draw</button>',
  script: () => {
    const draw = () => note(Math.random(), crypto.getRandomValues(new Uint32Array(2)), crypto.randomUUID());
    draw();
    $('button').onclick = () => {
      draw();
      setTimeout(draw, 10);
    };
  },
  act: (page) => click(page, 'Draw'),
  expected: [DRAW, DRAW, DRAW],
  exportable: false,
};
