// Knows what outlasts a move: its timers and animations, the answers of live sockets, and what is stored.
import { afterCall, afterNew } from '../../../recorder-js/src/patching.ts';
import { realSetTimeout } from '../clock/real-timers.ts';
import type { Realm } from '../realm.ts';

/** Real milliseconds. A message may get no answer at all. */
const ANSWER_PATIENCE = 150;
const OPENING_PATIENCE = 1000;
const PUSH_PATIENCE = 1000;

export class Aftereffects {
  private readonly realm: Realm;
  private readonly sockets = new Set<WebSocket>();
  /** When each timer of the latest move, or of the load, is due. */
  private readonly timers = new Map<unknown, number>();
  private seed: number;
  private usesDatabase = false;

  constructor(realm: Realm) {
    this.realm = realm;
    this.seed = realm.start.seed;
  }

  watch(view: Window & typeof globalThis): void {
    const { clock, causes } = this.realm;
    for (const name of ['setTimeout', 'setInterval'] as const) {
      afterCall(view, name, (id, _, [, delay]) => {
        if (causes.current.id[0] === this.seed) this.timers.set(id, clock.now + (Number(delay) || 0));
      });
    }
    for (const name of ['clearTimeout', 'clearInterval'] as const)
      afterCall(view, name, (_, __, [id]) => this.timers.delete(id));
    afterCall(view.IDBFactory.prototype, 'open', () => (this.usesDatabase = true));

    afterNew('WebSocket', (socket) => {
      this.sockets.add(socket);
      socket.addEventListener('close', () => this.sockets.delete(socket));
      this.awaitOne(socket, ['open', 'close'], OPENING_PATIENCE);
    });
    afterCall(view.WebSocket.prototype, 'send', (_, socket) =>
      this.awaitOne(socket, ['message', 'close'], ANSWER_PATIENCE),
    );
  }

  begin(seed: number): void {
    this.timers.clear();
    this.seed = this.realm.causes.begin(seed);
  }

  /** Virtual milliseconds until the last of them that ends within `most`, or 0. */
  awaited(most: number): number {
    const { now } = this.realm.clock;
    const left = document.getAnimations().map(({ effect, currentTime, playState }) => {
      return playState === 'running' ? Number(effect?.getComputedTiming().endTime) - Number(currentTime) : 0;
    });
    const waits = [...this.timers.values()].map((due) => due - now).concat(left);
    return waits.filter((wait) => wait <= most).reduce((longest, wait) => Math.max(longest, wait), 0);
  }

  hasBackgroundWork(): boolean {
    return this.sockets.size > 0 || this.realm.clock.nextDue !== undefined;
  }

  hasStored(): boolean {
    const isInStorage = localStorage.length + sessionStorage.length > 0 || document.cookie !== '';
    return this.usesDatabase || isInStorage || navigation.canGoBack;
  }

  /** A server keeps real time. */
  awaitPush(): void {
    if (this.sockets.size > 0) realSetTimeout(this.realm.work.begin(), PUSH_PATIENCE);
  }

  private awaitOne(socket: WebSocket, endings: string[], patience: number): void {
    const end = this.realm.work.begin();
    for (const type of endings) socket.addEventListener(type, end, { once: true });
    realSetTimeout(end, patience);
  }
}
