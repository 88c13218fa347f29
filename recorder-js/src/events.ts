// What the recorder reports. Mirrors `trace/src/event.rs` and `trace/src/assembly/report.rs`.
import type { Target } from './targets/describe.ts';

export type Point = [x: number, y: number];
export type Modifier = 'Control' | 'Alt' | 'Shift' | 'Meta';
export type Button = 'left' | 'middle' | 'right' | 'touch';

/** The seed of a gesture or load, and that of the timer or request descended from it. */
export type CauseId = [root: number, own: number];
export type ClockName = 'date' | 'performance' | 'event' | 'frame';

export interface Reading {
  cause: CauseId;
  clock: ClockName;
  nth: number;
  value: number;
}

export interface Draw {
  cause: CauseId;
  hex: string;
}

export interface Place {
  target: Target;
  offset: Point | undefined;
  point: Point;
}

export interface Field {
  target: Target;
  placed: boolean;
  masked: boolean;
}

export interface Key {
  key: string;
  code: string;
  keyCode: number;
  location?: number;
  modifiers?: Modifier[];
  repeat?: boolean;
  inserted?: boolean;
}

export interface FileContent {
  name: string;
  contentType: string;
  base64: string;
}

export type InputEventRecord =
  | { type: 'move'; place: Place }
  | { type: 'down'; place: Place; button: Button; modifiers: Modifier[]; seed: number }
  | { type: 'repeated' }
  | { type: 'pull'; point: Point }
  | { type: 'dragStart' }
  | { type: 'up'; point: Point; place: Place | undefined }
  | { type: 'wheel'; place: Place; modifiers: Modifier[]; by: Point; seed: number }
  | { type: 'scroll'; target: Target; to: Point }
  | { type: 'keyDown'; field: Field; key: Key; seed: number }
  | { type: 'keyUp'; code: string }
  | { type: 'compose'; field: Field; stages: string[]; text: string; seed: number }
  | { type: 'paste'; field: Field; text: string; html: string; seed: number }
  | { type: 'fill'; field: Field; value: string; seed: number }
  | { type: 'select'; target: Target; options: { value: string; label: string }[]; seed: number }
  | { type: 'upload'; target: Target | undefined; files: FileContent[]; seed: number }
  | { type: 'leaving' }
  | { type: 'staying' }
  | { type: 'arrival'; url: string; reload: boolean; delta: number | undefined }
  | { type: 'resize'; viewport: { width: number; height: number } };

export interface Environment {
  started: number;
  viewport: { width: number; height: number };
  pixelRatio: number;
  locale: string;
  languages: readonly string[];
  timeZone: string;
  userAgent: string;
  platform: string;
  prefersDark: boolean;
  prefersReducedMotion: boolean;
  touchPoints: number;
}

export type Report =
  | { event: InputEventRecord & { at: number } }
  | { environment: Environment }
  | { region: { locale: string; timeZone: string } }
  | { load: { url: string; seed: number; timeOrigin: number } }
  | { readings: Reading[] }
  | { draw: Draw }
  /** The true text of a password field, for masking it in requests and answers. A sink must never store it. */
  | { password: { text: string; settled: boolean } }
  | { warning: string };

export type Sink = (report: Report) => void;
