// What the script tag reports besides input and entropy. Mirrors `collector/src/reports.rs`.
import type { Report } from '../events.ts';
import type { Teardown } from '../patching.ts';
import type { SourcePlace } from '../stacks.ts';
import type { Database } from '../storage.ts';

/** As it is read in the page. In a batch it is `{ text }` or `{ base64 }`. */
export type Content = string | Uint8Array;
export type Header = [name: string, value: string];

export interface Payload {
  contentType?: string | undefined;
  body?: Content | undefined;
}

export interface Thrown {
  /** As a console shows it. */
  description: string;
  isError: boolean;
  place?: SourcePlace | undefined;
}

/** `frame` is the path of the page's `iframe`, and empty for the top page. */
export interface Page {
  frame: string;
  url: string;
  /** Where it was asked for, if it knows of a redirect. */
  from: string | undefined;
  at: number;
  latency: number;
  status: number;
  headers: Header[];
  body: Content | undefined;
  /** Present where the body is not the page's own bytes: the encoding that those had. */
  rebuiltFrom: string | undefined;
}

export type Role = 'file' | 'frame' | 'worker' | 'recorder';

export type TagReport =
  | Report
  | { request: { id: string; at: number; method: string; url: string; origin: string } }
  | { payload: { id: string } & Payload }
  | {
      response: {
        id: string;
        at: number;
        status: number;
        statusText: string;
        headers: Header[];
        redirectedTo?: string | undefined;
        isOpaque?: boolean;
      };
    }
  | { chunk: { id: string; at: number; body: Content } }
  | { ended: { id: string; at: number } }
  | { failed: { id: string; at: number } }
  | { socket: { id: string; at: number; url: string } }
  | { socketOpened: { id: string; at: number; protocol: string } }
  | { message: { id: string; at: number; sent: boolean; body: Content; isBinary: boolean } }
  | { socketClosed: { id: string; at: number; code: number; reason: string; clean: boolean } }
  | { page: Page }
  | { departure: { frame: string; at: number; url: string } & Payload }
  | { left: { frame: string; at: number } }
  | { resource: { url: string; at: number; latency: number; role: Role } }
  | { storage: { origin: string; local: Record<string, string>; session: Record<string, string>; cookies: Header[] } }
  | { database: Database & { origin: string } }
  | { dialog: { at: number; message: string; accepted: boolean; text: string } }
  | { error: Thrown }
  // These never leave the page.
  | { workerError: Thrown }
  | { requestHeader: Header }
  | { ask: Ask };

/** Asks for a trace. */
export type Ask = { error: Thrown } | { when: string } | { hiddenError: true } | Record<string, never>;

/** What the sources of a page, a frame or a worker work with. */
export interface Collection {
  report(report: TagReport): void;
  /** A trace that is asked for waits a while for this. */
  hold(work: Promise<unknown>): void;
  /** Gives `set-cookie` headers for the cookies that a server has changed since the last call. */
  takeCookies(): Header[];
}

export type TagSource = (collection: Collection) => Teardown;
