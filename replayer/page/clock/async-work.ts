// Knows when the page has come to rest: work that is not on the virtual clock must end before that clock moves.
import { afterCall, afterNew } from '../../../recorder-js/src/patching.ts';
import type { Aftermath, Realm } from '../realm.ts';
import { realClearTimeout, realSetTimeout } from './real-timers.ts';

/** Tasks without a sign of life after which a page is at rest. Events such as `hashchange` take one or two to arrive. */
const QUIET_TASKS = 3;
/** A page that posts messages to itself without end never rests. */
const MOST_TASKS = 2000;
/** Real milliseconds after which work is taken to wait for something that only the virtual clock will bring. */
const PATIENCE = 2000;

const { then } = Promise.prototype;

export class Work {
  /** Counts signs of life, such as a posted message. */
  activity = 0;
  private readonly pending = new Set<object>();
  private readonly channel = new MessageChannel();
  private readonly post = this.channel.port2.postMessage.bind(this.channel.port2);
  private readonly awaitingTask: (() => void)[] = [];
  private onEnded: (() => void) | undefined;

  constructor() {
    this.channel.port1.addEventListener('message', () => this.awaitingTask.shift()?.());
    this.channel.port1.start();
  }

  /** Returns the function to call when the work has ended. */
  begin(): () => void {
    const token = {};
    this.pending.add(token);
    return () => {
      this.activity += 1;
      if (this.pending.delete(token) && this.pending.size === 0) this.onEnded?.();
    };
  }

  /** The derived promise keeps a rejection unhandled if the page does not handle it. */
  track<Result>(promise: Promise<Result>): Promise<Result> {
    const end = this.begin();
    const rethrow = (error: unknown): never => {
      end();
      throw error;
    };
    return then.call(promise, (result) => (end(), result), rethrow) as Promise<Result>;
  }

  trackUntil(target: EventTarget, ...endings: string[]): void {
    const end = this.begin();
    for (const type of endings) target.addEventListener(type, end);
  }

  async finish(): Promise<void> {
    for (let [quiet, tasks] = [0, 0]; quiet < QUIET_TASKS && tasks < MOST_TASKS; tasks += 1) {
      const before = this.activity;
      if (this.pending.size > 0) await this.pendingWork();
      await this.nextTask();
      quiet = this.activity === before ? quiet + 1 : 0;
    }
  }

  nextTask(): Promise<void> {
    return new Promise((done) => {
      this.awaitingTask.push(done);
      this.post(null);
    });
  }

  private pendingWork(): Promise<void> {
    return new Promise((done) => {
      const givingUp = realSetTimeout(() => (this.pending.clear(), done()), PATIENCE);
      this.onEnded = () => (realClearTimeout(givingUp), done());
    });
  }
}

export function watchAsyncWork(realm: Realm): void {
  const { work, aftermath } = realm;
  const stir = (): void => void (work.activity += 1);
  const crossRealms = (): void => {
    stir();
    realm.needsDriver = true;
  };

  afterCall(MessagePort.prototype, 'postMessage', stir);
  afterCall(BroadcastChannel.prototype, 'postMessage', crossRealms);
  afterCall(globalThis.Worker?.prototype, 'postMessage', () => (aftermath.add('worker'), crossRealms()));
  afterNew('Worker', () => (aftermath.add('worker'), crossRealms()));
  // Wrapping a window's `postMessage` would make the wrapper's window the source, so the arrival counts.
  if (typeof document === 'undefined') afterCall(self, 'postMessage', crossRealms);
  addEventListener('message', stir);

  afterCall(IDBDatabase.prototype, 'transaction', (transaction) => {
    aftermath.add('storage');
    work.trackUntil(transaction, 'complete', 'abort');
  });
  for (const name of ['open', 'deleteDatabase'] as const) {
    afterCall(IDBFactory.prototype, name, (request) => {
      aftermath.add('storage');
      work.trackUntil(request, 'success', 'error', 'blocked');
    });
  }
  for (const name of ['readAsText', 'readAsDataURL', 'readAsArrayBuffer', 'readAsBinaryString'] as const) {
    afterCall(FileReader.prototype, name, (_, reader) => {
      aftermath.add('worker');
      work.trackUntil(reader, 'loadend');
    });
  }

  const promising: [object | undefined, Aftermath, string][] = [
    [IDBFactory.prototype, 'storage', 'databases'],
    [globalThis.CacheStorage?.prototype, 'storage', 'open match has delete keys'],
    [globalThis.Cache?.prototype, 'storage', 'match matchAll put delete keys'],
    [globalThis.Clipboard?.prototype, 'storage', 'read readText write writeText'],
    [globalThis.CookieStore?.prototype, 'storage', 'get getAll set delete'],
    [Blob.prototype, 'worker', 'text arrayBuffer bytes'],
    [globalThis, 'worker', 'createImageBitmap'],
    [WebAssembly, 'worker', 'compile instantiate'],
    [globalThis.SubtleCrypto?.prototype, 'worker', 'digest encrypt decrypt sign verify'],
    [globalThis.SubtleCrypto?.prototype, 'worker', 'generateKey importKey exportKey deriveKey deriveBits'],
    [globalThis.Worklet?.prototype, 'worker', 'addModule'],
  ];
  for (const [owner, kind, names] of promising) {
    for (const name of names.split(' ')) trackPromises(work, owner, name, () => (aftermath.add(kind), true));
  }
}

/** Counts each call of a method as work until its promise settles. */
export function trackPromises<Owner extends object>(
  work: Work,
  owner: Owner | undefined,
  name: string,
  when?: (self: Owner) => boolean,
): void {
  const method: unknown = owner && Reflect.get(owner, name);
  if (!owner || typeof method !== 'function') return;
  const apply = (original: typeof method, self: Owner, args: unknown[]): unknown => {
    const promise = Reflect.apply(original, self, args) as Promise<unknown>;
    return when?.(self) === false ? promise : work.track(promise);
  };
  Reflect.set(owner, name, new Proxy(method, { apply }));
}
