// Entry point for a replay of instrumented scripts. Mirrors `replayer/src/replay/follow.rs`.
import { listen, sharedByParent } from '../../recorder-js/src/patching.ts';
import type { Question } from '../../slicer/page/driver.ts';
import { follower, followRealm, hooksOfFrame } from '../../slicer/page/platform/index.ts';
import { COMMANDS } from './binding.ts';
import type { Realm, Setup } from './realm.ts';
import { startReplay } from './start.ts';

declare const setup: Setup;

interface Commands {
  run(order: unknown): Promise<unknown>;
  adopt: typeof follower.adopt;
}

const started = startReplay(setup);
if (started) {
  const commands = Reflect.get(globalThis, COMMANDS) as Commands;
  const adopt = sharedByParent<Commands>(COMMANDS)?.adopt;
  if (adopt) (commands.adopt = adopt)(globalThis, listen, hooksOfFrame);
  else follow(started, commands);
}

function follow(realm: Realm, commands: Commands): void {
  const { run } = commands;
  let answer: unknown;
  let useAnswer: ((given: unknown) => unknown) | undefined;
  Object.assign(commands, follower, {
    // DevTools makes this call, and lifts the page's ban on `eval` while it lasts.
    answer(given: unknown): void {
      answer = null;
      answer = useAnswer ? useAnswer(given) : given;
    },
    async run(order: unknown): Promise<unknown> {
      const ran = await run(order);
      follower.collect();
      return ran;
    },
  });
  realm.onStep = ({ position, need }, target) => follower.beginStep(position, need, target);
  followRealm({
    ask(question: Question, use): unknown {
      answer = undefined;
      useAnswer = use;
      realm.send({ asked: question });
      // oxlint-disable-next-line no-debugger -- the page can wait in no other way that every CSP allows
      while (answer === undefined) debugger;
      return answer;
    },
    deliver: (chunk) => realm.send({ logged: chunk }),
    reached: () => realm.send({ reached: {} }),
    now: () => (realm.clock.now - setup.started) | 0,
    listen,
  });
}
