// Entry point for `jstrace record`: the recorder, with a DevTools binding as its sink.
import { readStorage, type Sink, startRecording } from '../../recorder-js/src/index.ts';
import { COMMANDS, takeBinding } from './binding.ts';

const send: Sink | undefined = takeBinding();
if (send && location.protocol !== 'chrome-error:' && !(globalThis.top === self && location.href === 'about:blank')) {
  const stop = startRecording(send);
  const warnings: string[] = [];
  const api = {
    stop,
    readStorage: async () => ({ storage: await readStorage((warning) => warnings.push(warning)), warnings }),
  };
  Object.defineProperty(globalThis, COMMANDS, { value: api, configurable: true });
}
