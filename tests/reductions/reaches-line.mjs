// The handler runs on every "Send"; the line inside it only after "Offline".
import { click } from '../harness/gestures.mjs';

const SCRIPT = `let offline = false;
$('#offline').onclick = () => (offline = true);
$('#send').onclick = () => {
  if (offline) {
    $('output').value = 'Queued';
  }
};
`;

export default {
  html: '<button id="send">Send</button> <button id="offline">Offline</button> <button>Help</button><output></output><script src="/app.js"></script>',
  files: { '/app.js': SCRIPT },
  act: (page) => click(page, 'Send', 'Help', 'Offline', 'Help', 'Send', 'Help'),
  symptom: ['--reaches', 'app.js:5'],
  steps: [/Click.*"Offline"/, /Click.*"Send"/],
  exportable: false,
};
