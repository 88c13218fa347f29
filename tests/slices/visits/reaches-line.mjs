// The slice starts from the event that runs the line.
import { clicks } from '../../harness/slices.mjs';

const SCRIPT = `let offline = false, helped = false;
$('#offline').onclick = () => (offline = true);
$('#help').onclick = () => (helped = true);
$('#send').onclick = () => {
  if (offline) {
    console.log('Queued');
  }
};
`;

export default {
  html: '<button id="send">Send</button> <button id="offline">Offline</button> <button id="help">Help</button><script src="/app.js"></script>',
  files: { '/app.js': SCRIPT },
  visit: clicks('Send #1', 'Offline', 'Help #1', 'Send #2', 'Help #2'),
  symptom: ['--reaches', 'app.js:6'],
  slices: { dom: ['Offline', 'Send #2'] },
};
