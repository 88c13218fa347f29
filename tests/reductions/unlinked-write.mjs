// The bill is fetched only once, and at another address than the write, so nothing in the trace links the two.
import { click } from '../harness/gestures.mjs';
import { pause } from '../harness/recorded.mjs';

export default {
  html: '<button id="leave">Leave</button> <button id="bill">Bill</button> <button>Help</button>',
  backend() {
    let guests = 4;
    return { 'GET /bill': () => ({ guests }), 'POST /leave': () => ((guests = 0), {}) };
  },
  script: (fixed) => {
    $('#leave').onclick = () => fetch('/leave', { method: 'POST' });
    $('#bill').onclick = async () => {
      const { guests } = await (await fetch('/bill')).json();
      if (guests === 0 && !fixed) throw new Error('Nobody is left to pay');
    };
  },
  async act(page) {
    for (const name of ['Help', 'Leave', 'Help', 'Bill']) {
      await click(page, name);
      await pause();
    }
  },
  error: 'Nobody is left to pay',
  steps: [/Click.*"Leave"/, /Click.*"Bill"/],
};
