// The recorder. It knows nothing of DevTools: it runs in any page, frame or worker, and reports to a sink.
import type { Environment, Sink } from './events.ts';
import { Causes, followCauses } from './nondeterminism/causes.ts';
import { keepListening, listen, sharedByParent, type Teardown, together } from './patching.ts';
import type { Recording, Source } from './recording.ts';
import { recordChoices } from './sources/choices.ts';
import { recordConnections } from './sources/connections.ts';
import { recordEntropy } from './sources/entropy.ts';
import { recordKeyboard } from './sources/keyboard.ts';
import { recordNavigation } from './sources/navigation.ts';
import { recordPointer } from './sources/pointer.ts';

export type { Report, Sink } from './events.ts';
export { readStorage } from './storage.ts';

const CAUSES = Symbol.for('jstrace.causes');

/** Must run before the page's own scripts. Returns the function that stops it. */
export function startRecording(report: Sink): Teardown {
  if (CAUSES in globalThis) return () => {};
  const random = crypto.getRandomValues.bind(crypto);
  const newSeed = (): number => random(new Uint32Array(1))[0] ?? 0;
  const elapsed = performance.now.bind(performance);
  const now = (): number => performance.timeOrigin + elapsed();

  const shared = sharedByParent<Causes>(CAUSES);
  const causes = shared ?? new Causes(newSeed());
  Object.defineProperty(globalThis, CAUSES, { value: causes, configurable: true });
  if (!shared) report({ load: { url: location.href, seed: causes.current.id[0], timeOrigin: performance.timeOrigin } });

  const recording: Recording = {
    report,
    causes,
    now,
    emit: (event, at = now()) => report({ event: { ...event, at } }),
    beginGesture: () => causes.begin(newSeed()),
  };
  const sources = [recordEntropy, recordConnections, ...inputSources(report)];
  return together(followCauses(causes), ...sources.map((source) => source(recording)), () =>
    Reflect.deleteProperty(globalThis, CAUSES),
  );
}

function inputSources(report: Sink): Source[] {
  if (typeof document === 'undefined') return [];
  if (window === top) report({ environment: environment() });
  if (isReachableFromTop(window))
    return [keepListening, recordPointer, recordKeyboard, recordChoices, recordNavigation];
  const warn = (): void =>
    report({ warning: `Input in the frame from ${location.origin} is not recorded: it is of another origin.` });
  return [() => together(listen('pointerdown', warn), listen('keydown', warn))];
}

const isReachableFromTop = (view: Window): boolean =>
  view === top || (view.frameElement !== null && isReachableFromTop(view.parent));

function environment(): Environment {
  const { locale, timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  return {
    started: performance.timeOrigin,
    viewport: { width: innerWidth, height: innerHeight },
    pixelRatio: devicePixelRatio,
    locale,
    languages: navigator.languages,
    timeZone,
    userAgent: navigator.userAgent,
    platform: navigator.platform,
    prefersDark: matchMedia('(prefers-color-scheme: dark)').matches,
    prefersReducedMotion: matchMedia('(prefers-reduced-motion: reduce)').matches,
  };
}
