// Remembers what the code was looking at when an error arose, until it is known whether anyone catches it.
import { isObject, newWeakMap } from '../primordials.ts';
import { control } from './control.ts';
import { event } from './events.ts';
import { FAULT, type Label, numberOf, position, record } from './log.ts';

interface Scene {
  event: Label;
  control: Label;
  culprit: Label;
  position: Label;
}

const scenes = newWeakMap<object, Scene>();
/** Of an error that no hook has seen yet. */
let unclaimed: Scene | undefined;

const sceneHere = (culprit: Label): Scene => ({ event, control: control(), culprit, position: position() });

/** The engine is about to throw because of a value with this label. */
export function suspect(culprit: Label | undefined): void {
  unclaimed = sceneHere(culprit ?? 0);
}

/** A built-in has thrown, unless it only passes on what its callback threw. */
export function suspectUnlessUnwinding(culprit: () => Label): void {
  if (unclaimed?.position !== position()) suspect(culprit());
}

export function sceneOf(error: unknown): Scene {
  const scene = (isObject(error) ? scenes.get(error) : undefined) ?? unclaimed ?? sceneHere(0);
  if (isObject(error)) scenes.set(error, scene);
  unclaimed = undefined;
  return scene;
}

export function thrown(error: unknown, label: Label | undefined): unknown {
  if (isObject(error) && scenes.has(error)) return error;
  suspect(label);
  if (isObject(error)) sceneOf(error);
  return error;
}

/** Something that may be the symptom has shown. */
export function reportFault(message: string, scene = sceneHere(0)): void {
  record(FAULT, scene.event, scene.control, scene.culprit, numberOf(message));
}

export const reportOutcome = (name: string, label: Label): void => reportFault(name, sceneHere(label));
