// Entry point of `recorder.js`: the recorder as a script tag, which needs neither DevTools nor an extension.
import { COMMANDS, isError, offerApi } from '../api.ts';
import { isReachableFromTop, isRecording, reportRegion, startRecording } from '../index.ts';
import { guarded, listen, sharedByParent, type Teardown, together } from '../patching.ts';
import { startEach } from '../recording.ts';
import { LARGEST_BODY } from './limits.ts';
import { Outbox } from './outbox.ts';
import { reloadWithCors } from './reloading.ts';
import type { Collection, TagSource } from './reports.ts';
import { rerouteToProxy } from './rerouting.ts';
import { watchMarks } from './secrets/marked.ts';
import { type Settings, settingsOf } from './settings.ts';
import { CookieJar } from './sources/cookies.ts';
import { recordDepartures } from './sources/departures.ts';
import { recordDialogs } from './sources/dialogs.ts';
import { describeThrown, recordErrors } from './sources/errors.ts';
import { recordEventSources } from './sources/event-sources.ts';
import { recordFetch } from './sources/fetch.ts';
import { enterFrames } from './sources/frames.ts';
import { recordPage } from './sources/page.ts';
import { recordResources } from './sources/resources.ts';
import { recordSockets } from './sources/sockets.ts';
import { recordDatabases, recordStorage } from './sources/storage.ts';
import { hearWorkers, reportToParent } from './sources/workers.ts';
import { recordXhr } from './sources/xhr.ts';
import { newVisit, takeOverVisit } from './visit.ts';

/** The frames of a tab report through its top page. */
const SHARED = Symbol.for('jstrace.tab');

interface Tab {
  collection: Collection;
  /** The databases that have been read. */
  databases(): string[];
  teardowns: Set<Teardown>;
}

guarded(start)();

function start(): void {
  // Whoever drives the page offers `jstrace.report`.
  if (COMMANDS in globalThis) return;
  const isWorker = typeof document === 'undefined';
  const script = isWorker ? null : (document.currentScript as HTMLScriptElement | null);
  const settings = script?.src ? settingsOf(script) : undefined;
  if (settings?.proxy) script?.remove();
  if (isRecording(globalThis)) return;
  offerApi(() => {});
  // The newest built-in that the recorder needs, of 2023. Newer APIs are done without.
  if (!('toWellFormed' in String.prototype)) return;
  const isInReach = settings && isReachableFromTop(window);
  if (isInReach && reloadWithCors(settings.script)) return;
  const collection = isWorker ? startInWorker() : isInReach && startInPage(settings);
  if (collection) offerApi((subject) => askFor(subject, collection));
  // Its workers cannot know that nobody listens.
  else hearWorkers({ report() {} });
}

function startInWorker(): Collection {
  const collection = reportToParent();
  record(collection, [], []);
  return collection;
}

function startInPage(settings: Settings): Collection | undefined {
  const { tab, afterSources } = window === top ? openTab(settings) : { tab: sharedByParent<Tab>(SHARED) };
  if (!tab) return undefined;
  Object.defineProperty(globalThis, SHARED, { value: tab, configurable: true });
  const sources: TagSource[] = [
    (collection) => recordPage(collection, settings),
    (collection) => enterFrames(collection, settings),
    recordDepartures,
    recordDialogs,
    watchMarks,
  ];
  const stop = together(record(tab.collection, tab.databases(), sources, settings), () =>
    Reflect.deleteProperty(globalThis, SHARED),
  );
  if (settings.proxy) rerouteToProxy(settings.proxy.upstream);
  tab.teardowns.add(stop);
  // Holding on to a frame's teardown would hold on to the frame.
  listen('pagehide', (event) => event.persisted || tab.teardowns.delete(stop));
  afterSources?.();
  return tab.collection;
}

function openTab(settings: Settings): { tab: Tab; afterSources?: () => void } {
  const visit = takeOverVisit(settings.endpoint) ?? newVisit(settings.endpoint);
  const isFirstPage = visit.cookies === undefined;
  const outbox = new Outbox(visit, settings);
  const jar = new CookieJar(visit);
  const collection: Collection = { report: outbox.report, hold: outbox.hold, takeCookies: () => jar.take() };
  const teardowns = new Set([startEach([() => jar.watch(), ...(isFirstPage ? [recordStorage] : [])], collection)]);
  outbox.onStop = () => teardowns.forEach((teardown) => guarded(teardown)());
  // Coming back is heard before the sources report it, and going after they have said their last.
  listen('pageshow', (event) => event.persisted && outbox.resume());
  const afterSources = (): void => {
    // The proxy makes a trace of every visit, also unasked.
    if (settings.proxy) reportRegion(outbox.report);
    listen('pagehide', (event) => event.isTrusted && outbox.part());
    // A phone may end a hidden page without another event.
    listen('visibilitychange' as 'blur', () => document.hidden && outbox.flush());
  };
  return { tab: { collection, databases: () => visit.databases, teardowns }, afterSources };
}

/** The network's sources come first, so that they see an answer before the page, and within the page's causes. */
function record(collection: Collection, databases: string[], ofPage: TagSource[], settings?: Settings): Teardown {
  const sources: TagSource[] = [
    recordFetch,
    recordXhr,
    recordEventSources,
    recordSockets,
    recordErrors,
    hearWorkers,
    () => recordResources(collection, settings),
    () => recordDatabases(collection, databases),
    ...ofPage,
    () => startRecording(collection.report, LARGEST_BODY),
  ];
  return startEach(sources, collection);
}

function askFor(subject: unknown, { report }: Collection): void {
  if (isError(subject)) {
    const error = describeThrown(subject);
    report({ error });
    return report({ ask: { error } });
  }
  const { when } = (subject ?? {}) as { when?: unknown };
  report({ ask: typeof when === 'string' && when ? { when } : {} });
}
