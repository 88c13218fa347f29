// Entry point for a replay that watches handlers. Mirrors `replayer/src/replay/watch.rs`.
import { watchRealm, watchWindow } from '../../handlers/page/index.ts';
import { listen, sharedByParent } from '../../recorder-js/src/patching.ts';
import { COMMANDS } from './binding.ts';
import type { Notice, Realm, Setup } from './realm.ts';
import { startReplay } from './start.ts';

declare const setup: Setup;

interface Commands {
  adopt: typeof watchWindow;
}

const started = startReplay(setup);
if (started) {
  const commands = Reflect.get(globalThis, COMMANDS) as Commands;
  const adopt = sharedByParent<Commands>(COMMANDS)?.adopt;
  if (!adopt) watch(started, commands);
  (commands.adopt = adopt ?? watchWindow)(globalThis, listen);
}

function watch(realm: Realm, commands: Commands): void {
  let answer: unknown;
  const ask = (notice: Notice): unknown => {
    answer = undefined;
    realm.send(notice);
    // oxlint-disable-next-line no-debugger -- the page can wait in no other way that every CSP allows
    while (answer === undefined) debugger;
    return answer;
  };
  const watcher = watchRealm({
    ask: (question) => ask({ asked: question }),
    outline: (site) => ask({ outline: { site } }),
    report: (step, handlers) => realm.send({ handled: { step, handlers } }),
    clock: realm.clock,
  });
  realm.onStep = ({ position }) => watcher.beginStep(position);
  Object.assign(commands, watcher, { answer: (given: unknown) => void (answer = given) });
}
