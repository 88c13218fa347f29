// The message holds the drawn values. Were they one stream, dropping a "Shuffle" would change it.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="shuffle">Shuffle</button> <button id="draw">Draw</button><output></output>',
  script: () => {
    const draw = () => `${Math.random()} ${crypto.getRandomValues(new Uint32Array(1))}`;
    $('#shuffle').onclick = () => ($('output').value = draw());
    $('#draw').onclick = () => {
      throw new Error(`Unknown ticket ${draw()}`);
    };
  },
  act: (page) => click(page, 'Shuffle', 'Shuffle', 'Shuffle', 'Draw'),
  error: 'Unknown ticket',
  steps: [/Click.*"Draw"/],
  exportable: false,
};
