// Requests to the API. There are no cookies, so even pictures and downloads come through here.
import { noteAway } from './connection';

export type Query = Record<string, string | number | null | undefined>;

interface Options {
  method?: 'POST' | 'PUT' | 'DELETE';
  query?: Query;
  json?: object;
  body?: Blob;
  signal?: AbortSignal;
}

const NO_ANSWER = 0;
/** What a proxy says for a server that is down, and the server for a database that is. */
const AWAY = [NO_ANSWER, 502, 503, 504];

export class Problem extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }

  static from(cause: unknown): Problem {
    if (cause instanceof Problem) return cause;
    return new Problem(500, cause instanceof Error ? cause.message : String(cause));
  }

  get isPassing(): boolean {
    return AWAY.includes(this.status);
  }
}

export class Api {
  readonly #secret: string;
  readonly #onRefused: () => void;

  /** `secret` is a token, or that of a share link. */
  constructor(secret: string, onRefused = () => {}) {
    // `fetch` throws on other characters, which would look like a server that is away. No secret has them.
    this.#secret = secret.replace(/[^ -~]/g, '?');
    this.#onRefused = onRefused;
  }

  /** `path` is under /api/v1. Anything but a success is thrown as a `Problem`. */
  async send(path: string, { method, query = {}, json, body, signal }: Options = {}): Promise<Response> {
    const response = await fetch(`/api/v1/${path}${searchOf(query)}`, {
      method,
      signal,
      body: json ? JSON.stringify(json) : body,
      headers: { authorization: `Bearer ${this.#secret}`, ...(json && { 'content-type': 'application/json' }) },
    }).catch((cause: unknown) => brokenOff(cause, signal));
    if (response.ok) return response;

    const problem = new Problem(response.status, await detailOf(response));
    if (problem.isPassing) noteAway();
    if (problem.status === 401) this.#onRefused();
    throw problem;
  }

  async json<Answer>(path: string, options: Options = {}): Promise<Answer> {
    return JSON.parse(await (await this.blob(path, options)).text());
  }

  async blob(path: string, options: Options = {}): Promise<Blob> {
    const response = await this.send(path, options);
    return response.blob().catch((cause: unknown) => brokenOff(cause, options.signal));
  }
}

/** Such as `?a=1`, without the fields that are empty. */
export function searchOf(query: Query): string {
  const fields = Object.entries(query).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return fields.length > 0 ? `?${new URLSearchParams(fields)}` : '';
}

function brokenOff(cause: unknown, signal: AbortSignal | undefined): never {
  if (signal?.aborted) throw cause;
  noteAway();
  throw new Problem(NO_ANSWER, 'The server did not answer. Try again when it is back.');
}

/** A proxy's answer is no problem document. */
async function detailOf(response: Response): Promise<string> {
  const problem: { detail?: unknown } | null = await response.json().catch(() => null);
  return typeof problem?.detail === 'string' ? problem.detail : `The server answered with status ${response.status}.`;
}
