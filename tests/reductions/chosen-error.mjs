// `--error` picks an unhandled rejection that is not the trace's last error.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button id="import">Import</button> <button id="print">Print</button> <button>Help</button>',
  script: (fixed) => {
    $('#import').onclick = () => fixed || Promise.reject(new RangeError('Too many rows'));
    $('#print').onclick = () => {
      throw new Error('No printer');
    };
  },
  act: (page) => click(page, 'Help', 'Import', 'Help', 'Print'),
  error: 'No printer',
  symptom: ['--error', 'many rows'],
  reducedError: 'Too many rows',
  steps: [/Click.*"Import"/],
};
