// A page with its same-origin frames, or a cross-origin frame, or a worker: whatever shares one virtual clock.
// Mirrors `replayer/src/replay/realm.rs`.
import type { Draw, Reading } from '../../recorder-js/src/events.ts';
import { Causes } from '../../recorder-js/src/nondeterminism/causes.ts';
import { Work } from './clock/async-work.ts';
import { Clock } from './clock/clock.ts';
import { Recollection } from './clock/entropy.ts';
import { Rendering } from './clock/rendering.ts';
import type { Opening } from './commands.ts';
import type { ReplayedSocket } from './network/sockets.ts';
import type { StorageRead } from './storage-use.ts';

export interface Setup {
  readings: Reading[];
  draws: Draw[];
  /** For `targets/vocabulary.ts`. */
  vocabulary: string;
  /** When the visit began. */
  started: number;
  /** Given to workers and to a popup's blank page. Any other page gets it in a header, the only thing that reaches it in time. */
  start: Start | null;
  watchesStorage: boolean;
  /** Whether the recording could see their scripts, as a script tag cannot. */
  hasServiceWorkers: boolean;
  drawsOnDemand: boolean;
  /** Present where the app's own servers answer. */
  live: object | null;
}

export interface Start {
  now: number;
  timeOrigin: number;
  seed: number;
}

/** Work that takes real time and no virtual time, and for which an export must therefore leave room. */
export type Aftermath = 'storage' | 'worker' | 'hover';

export type Notice =
  | { started: { top: boolean } }
  | { asked: object }
  | { logged: object }
  | { reached: object }
  | { wantsFrame: boolean }
  | { storageRead: StorageRead }
  | { outline: { site: number } }
  | { handled: { step: number; handlers: object[] } }
  | { blockingRequest: { url: string } }
  | { navigating: { now: number; isUnannounced: boolean } }
  | { socketMade: { socket: number; url: string } }
  | { socketSent: { socket: number; data: { text: string } | { base64: string } } };

export class Realm {
  readonly start: Start;
  readonly drawsOnDemand: boolean;
  readonly send: (notice: Notice) => void;
  readonly clock: Clock;
  readonly causes: Causes;
  readonly recollection: Recollection;
  readonly work = new Work();
  readonly rendering = new Rendering(this);
  readonly sockets: ReplayedSocket[] = [];
  readonly aftermath = new Set<Aftermath>();
  /** The seeds of the gestures that are about to arrive. */
  seeds: number[] = [];
  /** For the hooks of instrumented scripts. */
  onStep: ((opening: Opening, target: Element | undefined) => void) | undefined;
  /** The latest `dragstart`, until the button is released. */
  drag: Event | undefined;
  /** Set when something has begun that the Rust side must see before time goes on. */
  needsDriver = false;

  /** Whether it had to guess when it started. */
  private isAdrift: boolean;

  constructor(setup: Setup, start: Start | undefined, send: (notice: Notice) => void) {
    this.isAdrift = !start;
    this.start = start ?? { now: setup.started, timeOrigin: setup.started, seed: 0 };
    this.send = send;
    this.drawsOnDemand = setup.drawsOnDemand;
    this.clock = new Clock(this.start.now);
    this.causes = new Causes(this.start.seed);
    this.recollection = new Recollection(setup);
  }

  beginGesture(): void {
    const seed = this.seeds.shift();
    if (seed !== undefined) this.causes.begin(seed);
  }

  /** Tells the Rust side, and has it act before the clock moves. */
  callDriver(notice: Notice): void {
    this.needsDriver = true;
    this.send(notice);
  }

  /** Runs the timers that are due up to `until`, each followed by the real work that it sets off. */
  async run(from: number, until: number, isAttended: boolean): Promise<number> {
    if (this.isAdrift) this.clock.postpone(from - this.clock.now);
    this.isAdrift = false;
    this.clock.moveTo(from);
    let fired = 0;
    let horizon = until;
    await this.work.finish();
    for (let timer; !this.needsDriver && (timer = this.clock.takeDue(horizon));) {
      if (timer.isOfPage && isAttended) horizon = Math.min(horizon, this.clock.now + UNATTENDED_TIME);
      await timer.fire();
      await this.work.finish();
      if (timer.isOfPage) fired += 1;
      if (fired === MOST_TIMERS) horizon = this.clock.now;
    }
    if (!this.needsDriver) this.clock.moveTo(horizon);
    return fired;
  }
}

/** A timer can start a request that no wrapper sees, such as `import()`. The Rust side learns of it this late at most. */
const UNATTENDED_TIME = 32;
/** After this many timers the realm reports, so that a long wait does not pass for a hang. */
const MOST_TIMERS = 50;

/** Blank and sandboxed frames have no header. */
export function startFromHeader(): Start | undefined {
  const [timing] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const given = timing?.serverTiming.find(({ name }) => name === 'jstrace')?.description;
  const [now = 0, timeOrigin = 0, seed = 0] = given?.split(' ').map(Number) ?? [];
  return given ? { now, timeOrigin, seed } : undefined;
}
