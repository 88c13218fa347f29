// The parts of the API that the pages use. tests/web-ui-types.test.mjs checks them against docs/openapi.json.

export type Status = 'queued' | 'running' | 'reduced' | 'not_reproduced' | 'failed';
export type Strategy = 'auto' | 'search' | 'slice';
export type Level = 'handler' | 'js' | 'coarse-dom' | 'dom' | 'weak';
export type TrackerKind = 'github' | 'gitlab' | 'jira';

export interface Trace {
  id: string;
  url: string;
  name: string;
  app: string;
  startUrl: string;
  created: string;
  reductions: number;
  reduction: number;
  status: Status;
  symptom: string | null;
  symptomDefinition: Symptom | null;
  strategy: Strategy;
  level: Level;
  steps: { before: number; after: number | null };
  stage: string | null;
  replays: number;
  tries: number;
  message: string | null;
}

export type Symptom =
  | { type: 'sameError'; error: PageError }
  | { type: 'error'; text: string; like: PageError | null }
  | { type: 'when'; expression: string }
  | { type: 'reaches'; file: string; line: number };

export type PageError = { name: string; message: string; place: { url: string; line: number; column: number } | null };

export interface Details {
  steps: KeptStep[];
  thrownAt: Place | null;
  lastScreenshot: number | null;
  visit: RecordedStep[];
  duration: number;
  dependences: Dependence[];
  browser: string;
  environment: Environment;
  errors: string[];
  divergence: string | null;
  warnings: string[];
  risks: Risk[];
}

export interface Risk {
  message: string;
  definite: boolean;
  place: Place;
}

export interface Environment {
  started: number;
  viewport: Viewport;
  pixelRatio: number;
  locale: string;
  timeZone: string;
  userAgent: string;
  prefersDark: boolean;
  prefersReducedMotion: boolean;
}

export type Viewport = { width: number; height: number };
export type Area = { left: number; top: number; width: number; height: number };
export type Place = { file: string; line: number; lines: string[]; firstLine: number };
export type Handler = { event: string; name: string; source: Place };
export interface KeptStep {
  description: string;
  recorded: number | null;
  screenshot: number | null;
  target: Area | null;
  handlers: Handler[];
  reason: string | null;
  writtenAt: Place | null;
  readAt: Place | null;
}
export type RecordedStep = { description: string; at: number; kept: boolean };
export type Dependence = { step: number; on: number; what: string; writtenAt: Place | null; readAt: Place | null };

export type TracePage = { traces: Trace[]; next: string | null };
export type Group = { id: string; traces: number; latest: Trace };
export type GroupPage = { groups: Group[]; next: string | null };
export type Apps = { apps: string[] };

export type ReductionRequest = { error?: string; when?: string; reaches?: string; strategy?: Strategy; level?: Level };
export type Queued = { id: string; reduction: number };

export type Report = { markdown: string; newIssueUrl: string | null };
export type Share = { id: string; created: string };
export type NewShare = Share & { url: string; report: Report | null };
export type Shares = { shares: Share[] };

export type Tracker = { kind: TrackerKind; url: string };
export type Project = { id: string; name: string; key: string; origins: string[]; tracker: Tracker | null };
export type Projects = { projects: Project[] };

export type Token = { id: string; name: string; admin: boolean; created: string | null };
export type NewToken = Token & { token: string };
export type Tokens = { tokens: Token[] };
