// The recorder. It knows nothing of DevTools: it runs in any page, frame or worker, and reports to a sink.
import { now } from './clock.ts';
import type { Environment, Sink } from './events.ts';
import { Causes, followCauses } from './nondeterminism/causes.ts';
import { keepListening, sharedByParent, type Teardown, together } from './patching.ts';
import { type Recording, type Source, startEach } from './recording.ts';
import { recordChoices } from './sources/choices.ts';
import { recordEntropy } from './sources/entropy.ts';
import { recordKeyboard } from './sources/keyboard.ts';
import { recordNavigation } from './sources/navigation.ts';
import { recordPointer } from './sources/pointer.ts';
import { warnOfUnsupported } from './sources/unsupported.ts';

/** Chrome emulates no more. */
const MOST_TOUCH_POINTS = 16;
const CAUSES = Symbol.for('jstrace.causes');

/** Must run before the page's own scripts. Returns the function that stops it. */
export function startRecording(report: Sink, largestFile: number): Teardown {
  if (isRecording(globalThis)) return () => {};
  const random = crypto.getRandomValues.bind(crypto);
  const newSeed = (): number => random(new Uint32Array(1))[0] ?? 0;

  const shared = sharedByParent<Causes>(CAUSES);
  const causes = shared ?? new Causes(newSeed());
  Object.defineProperty(globalThis, CAUSES, { value: causes, configurable: true });
  if (!shared) report({ load: { url: location.href, seed: causes.current.id[0], timeOrigin: performance.timeOrigin } });

  const recording: Recording = {
    report,
    causes,
    largestFile,
    now,
    emit: (event, at = now()) => report({ event: { ...event, at } }),
    beginGesture: () => causes.begin(newSeed()),
  };
  const sources = [() => followCauses(causes), recordEntropy, warnOfUnsupported, ...inputSources(report)];
  return together(startEach(sources, recording), () => Reflect.deleteProperty(globalThis, CAUSES));
}

export const isRecording = (view: object): boolean => CAUSES in view;

function inputSources(report: Sink): Source[] {
  if (typeof document === 'undefined') return [];
  if (window === top) report({ environment: environment() });
  return [keepListening, recordPointer, recordKeyboard, recordChoices, recordNavigation];
}

export const isReachableFromTop = (view: Window): boolean =>
  view === top || (view.frameElement !== null && isReachableFromTop(view.parent));

/** Corrects the environment. The first use of `Intl` takes some 30 ms, which a visit that makes no trace is spared. */
export function reportRegion(report: Sink): void {
  const { locale, timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  report({ region: { locale, timeZone } });
}

function environment(): Environment {
  return {
    started: performance.timeOrigin,
    viewport: { width: innerWidth, height: innerHeight },
    pixelRatio: devicePixelRatio,
    locale: navigator.language,
    languages: navigator.languages,
    timeZone: 'UTC',
    userAgent: navigator.userAgent,
    platform: navigator.platform,
    prefersDark: matchMedia('(prefers-color-scheme: dark)').matches,
    prefersReducedMotion: matchMedia('(prefers-reduced-motion: reduce)').matches,
    touchPoints: matchMedia('(pointer: coarse)').matches ? Math.min(navigator.maxTouchPoints, MOST_TOUCH_POINTS) : 0,
  };
}
