// Reloads, history moves, entered addresses and resizes of the top page.
import type { InputEventRecord } from '../events.ts';
import { afterCall, guarded, listen, type Teardown, together, wrap } from '../patching.ts';
import type { Recording, Source } from '../recording.ts';

export const recordNavigation: Source = ({ emit }) => {
  const leaving = (): void => emit({ type: 'leaving' });
  /** A history move by a script looks like one by the person, unless the call is seen. */
  const moveBy = (delta: number): void => {
    const { navigation } = sharedTop();
    const entries = navigation?.entries() ?? [];
    const index = (navigation?.currentEntry?.index ?? 0) + delta;
    if (delta !== 0 && (entries[index] || history.length > entries.length + 1)) leaving();
  };
  const teardown = together(
    wrap(History.prototype, 'go', (call, [delta]) => (moveBy(delta ?? 0), call(delta))),
    afterCall(History.prototype, 'back', () => moveBy(-1)),
    afterCall(History.prototype, 'forward', () => moveBy(1)),
    ...(['back', 'forward', 'traverseTo'] as const).map((name) =>
      afterCall(globalThis.Navigation?.prototype, name, leaving),
    ),
  );
  if (window !== top) return teardown;
  const onResize = (event: Event): unknown =>
    event.isTrusted && emit({ type: 'resize', viewport: { width: innerWidth, height: innerHeight } });
  return together(
    teardown,
    listen('resize', onResize),
    afterCall(window, 'close', leaving),
    navigation?.currentEntry ? followNavigation(emit) : guessNavigation(emit),
  );
};

const sharedTop = (view: Window = window): Window => (view.frameElement ? sharedTop(view.parent) : view);

/** Without the Navigation API, every history move is taken to go one back, and a page with a referrer to be led to. */
function guessNavigation(emit: Recording['emit']): Teardown {
  const { type } = (performance.getEntriesByType('navigation')[0] ?? {}) as Partial<PerformanceNavigationTiming>;
  const arrival = (delta?: number): InputEventRecord => ({
    type: 'arrival',
    url: location.href,
    reload: type === 'reload' && !delta,
    delta,
  });
  if (type === 'navigate' && document.referrer) emit({ type: 'leaving' }, performance.timeOrigin);
  emit(arrival(type === 'back_forward' ? -1 : undefined), performance.timeOrigin);
  // Following a link within the page sends `popstate` too, but adds an entry.
  let { length } = history;
  const noteLength = (): unknown => ({ length } = history);
  return together(
    afterCall(History.prototype, 'pushState', noteLength),
    listen('popstate', () => (history.length === length && emit(arrival(-1)), noteLength())),
    listen('pageshow', (event) => event.persisted && emit(arrival(-1))),
  );
}

function followNavigation(emit: Recording['emit']): Teardown {
  const arrive = (at?: number): void => {
    const { activation } = navigation;
    const isTraverse = activation?.navigationType === 'traverse';
    // The entry left behind is hidden where it is of another origin; back is by far the likelier move.
    const delta = isTraverse ? (activation.from ? activation.entry.index - activation.from.index : -1) : undefined;
    emit({ type: 'arrival', url: location.href, reload: activation?.navigationType === 'reload', delta }, at);
  };
  arrive(performance.timeOrigin);

  // A navigation that the page began can still be cancelled or intercepted, and then no new page arrives.
  let isLeaving = false;
  const stay = (): void => {
    if (isLeaving) emit({ type: 'staying' });
    isLeaving = false;
  };
  const onNavigate = (event: NavigateEvent): void => {
    const { navigationType, destination, userInitiated, sourceElement, hashChange } = event;
    if (navigationType === 'traverse' && destination.sameDocument) {
      emit({
        type: 'arrival',
        url: destination.url,
        reload: false,
        delta: destination.index - (navigation.currentEntry?.index ?? 0),
      });
    } else if (hashChange && userInitiated && !sourceElement) {
      emit({ type: 'arrival', url: destination.url, reload: false, delta: undefined });
    } else if (!destination.sameDocument && navigationType !== 'traverse' && event.downloadRequest === null) {
      isLeaving = true;
      emit({ type: 'leaving' });
    }
  };
  const stopped = new AbortController();
  navigation.addEventListener('navigate', guarded(onNavigate), { signal: stopped.signal });
  navigation.addEventListener('navigateerror', stay, { signal: stopped.signal });
  navigation.addEventListener('currententrychange', stay, { signal: stopped.signal });
  return together(
    () => stopped.abort(),
    listen('pageshow', (event) => event.persisted && arrive()),
  );
}
