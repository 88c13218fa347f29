// Entry point for `jstrace record`: the recorder, with a DevTools binding as its sink.
import { offerInertApi } from '../../recorder-js/src/api.ts';
import { reportRegion, startRecording } from '../../recorder-js/src/index.ts';
import { together } from '../../recorder-js/src/patching.ts';
import { readStorage } from '../../recorder-js/src/storage.ts';
import { COMMANDS, takeBinding } from './binding.ts';
import { recordConnections } from './connections.ts';
import { flowCommands } from './flow/player.ts';

/** Larger files would make the trace too large to read. */
const LARGEST_FILE = 20 * 2 ** 20;

const send = takeBinding();
if (send && !/^(chrome|devtools)/.test(location.protocol)) {
  offerInertApi();
  const stop = together(startRecording(send, LARGEST_FILE), recordConnections(send));
  if (globalThis.top === self) reportRegion(send);
  const warnings: string[] = [];
  const api = {
    ...flowCommands,
    stop,
    readStorage: async () => ({ storage: await readStorage((warning) => warnings.push(warning)), warnings }),
  };
  Object.defineProperty(globalThis, COMMANDS, { value: api, configurable: true });
}
