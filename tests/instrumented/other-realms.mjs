// Made code that runs in a worker, a frame of another origin or a worklet. The last has no hooks.
import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Run</button>',
  files: { '/gain.js': 'registerProcessor("gain", class extends AudioWorkletProcessor {});' },
  script: () => {
    const addressOf = (text) => URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
    const messageOf = (source) => new Promise((resolve) => (source.onmessage = ({ data }) => resolve(data)));
    $('button').onclick = async () => {
      const imported = addressOf('postMessage(["imported"].join());');
      note(await messageOf(new Worker(addressOf(`importScripts("${imported}");`))));
      note(await messageOf(new Worker(addressOf('postMessage(typeof import.meta.url);'), { type: 'module' })));

      const srcdoc = '<body onload="parent.postMessage(greet(), `*`)"><script>const greet = () => origin</script>';
      document.body.append(Object.assign(document.createElement('iframe'), { sandbox: 'allow-scripts', srcdoc }));
      note('sandboxed', await messageOf(window));

      const audio = new OfflineAudioContext(1, 128, 44100);
      await audio.audioWorklet.addModule(addressOf('registerProcessor("tone", class extends AudioWorkletProcessor {});'));
      await audio.audioWorklet.addModule('/gain.js');
      note('worklet', ...['tone', 'gain'].map((name) => new AudioWorkletNode(audio, name).numberOfInputs));
    };
  },
  act: (page) => click(page, 'Run'),
  expected: ['imported', 'string', 'sandboxed null', 'worklet 1 1'],
};
