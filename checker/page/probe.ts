// What the probes of `analyzer/src/states/probes.rs` call. It mirrors the messages of `samples.rs` and `audit.rs` there.
import { idOfFunction, snapshotOf, unread, watchProxies } from './snapshot.ts';

/** `replayer/src/replay/probe.rs` names it. */
const BINDING = '__jstraceProbed';
const OBJECTS_OF_A_STATE = 500;
const OBJECTS_OF_A_RESULT = 80;
/** A place is looked at this often, and after that ever more seldom. */
const FIRST_LOOKS = { entry: 24, result: 4 };
const VALUES_OF_A_SITE = 12;
const MOST_IDS = 2000;

const { stringify } = JSON;
const binding = Reflect.get(globalThis, BINDING) as ((payload: string) => void) | undefined;
const sent = new Set<string>();
const visits = new Map<string, number>();
/** How many of the app's functions are running. */
let depth = 0;
/** The calls that are under way, each with the first of the app's functions that it entered. */
const calls: { site: [script: number, site: number]; callee?: string }[] = [];

/** Returns whether it is news. */
function send(message: object): boolean {
  const text = stringify(message);
  if (sent.has(text)) return false;
  sent.add(text);
  binding?.(stringify({ probed: text }));
  return true;
}

function isWorthALook(place: string, first: number): boolean {
  const count = (visits.get(place) ?? 0) + 1;
  visits.set(place, count);
  return count <= first || Number.isInteger(Math.sqrt(count - first));
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return unread;
  }
}

function nameOf(target: unknown): string {
  if (typeof Element === 'undefined' || !(target instanceof Element)) return target?.constructor.name ?? '';
  const [firstClass] = target.classList;
  return `${target.localName}${target.id ? `#${target.id}` : firstClass ? `.${firstClass}` : ''}`;
}

const knownIds = new Set<string>();

function sendNewIds(): void {
  if (typeof document === 'undefined' || knownIds.size > MOST_IDS) return;
  const added = [...document.querySelectorAll('[id]')].filter(({ id }) => !knownIds.has(id) && knownIds.add(id));
  send({ ids: added.map(({ id, localName }) => [id, localName]) });
}

function witnessOf(value: unknown): unknown {
  if (typeof value === 'function') return { function: idOfFunction(value) ?? null };
  if (typeof value === 'object') return value === null ? 'null' : Array.isArray(value) ? 'array' : 'object';
  if (typeof value === 'string') return { string: value.toWellFormed() };
  return typeof value === 'boolean' || typeof value === 'number' ? { [typeof value]: value } : typeof value;
}

const probe = {
  enter(script: number, index: number, roots: () => (() => unknown)[]): void {
    if (depth++ > 0) return;
    attempt(() => {
      const current = Reflect.get(globalThis, 'event') as Event | undefined;
      const [event, target] = [current?.type ?? '', nameOf(current?.target)];
      if (!isWorthALook(`${script}.${index} ${event}`, FIRST_LOOKS.entry)) return;
      const state = snapshotOf(roots().map(attempt), OBJECTS_OF_A_STATE);
      send({ entered: { script, function: index, event, target, state } });
      sendNewIds();
    });
  },

  leave(): void {
    depth -= 1;
  },

  gave<T>(script: number, site: number, value: T): T {
    if (isWorthALook(`${script}:${site}`, FIRST_LOOKS.result))
      attempt(() => send({ gave: { script, site, result: snapshotOf([value], OBJECTS_OF_A_RESULT) } }));
    return value;
  },

  calls(script: number, site: number): void {
    // A call that throws is never seen to end.
    if (calls.push({ site: [script, site] }) === 1) queueMicrotask(() => (calls.length = 0));
  },

  entered(script: number, index: number): void {
    const [call, callee] = [calls.at(-1), `${script}.${index}`];
    // Any other may be a getter or a reaction that this callee has set off, with no call of its own.
    const from = call && (call.callee ??= callee) === callee ? call.site : null;
    send({ called: { script, function: index, from } });
  },

  saw<T>(script: number, site: number, value: T): T {
    const own = calls.findLastIndex((call) => call.site[0] === script && call.site[1] === site);
    if (own >= 0) calls.length = own;
    const [place, count] = [`${script}:${site}`, visits.get(`${script}:${site}`) ?? 0];
    if (count < VALUES_OF_A_SITE && send({ saw: { script, site, value: witnessOf(value) } }))
      visits.set(place, count + 1);
    return value;
  },
};

if (binding && Reflect.deleteProperty(globalThis, BINDING) && !('__jstraceProbe' in globalThis)) {
  Object.defineProperty(globalThis, '__jstraceProbe', { value: probe });
  watchProxies();
}
