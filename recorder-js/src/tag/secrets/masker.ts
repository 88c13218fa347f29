// Turns reports into JSON in which no known secret is left. Mirrors `trace/src/secrets/masker.rs`.
import { toJson } from '../../json.ts';
import { bytesAsText } from '../bytes.ts';
import type { Ask, Content, TagReport } from '../reports.ts';
import type { Visit } from '../visit.ts';
import { inRecord, isSecretName } from './finding.ts';
import { KnownSecrets, type TextKind } from './known.ts';

/** Fields whose text comes from the person or the server, and not from the app's markup or from the format. */
const DATA_FIELD = /^(url|from|redirectedTo|text|value|message|description|json|devalue|local|session|cookies|body)$/;

type Subject = TagReport | Ask | null;

/** A body as text in which secrets can be found. Bytes that are not UTF-8 are a character each. */
class Readable {
  readonly text: string;
  readonly isBinary: boolean;

  constructor(text: string, isBinary: boolean) {
    this.text = text;
    this.isBinary = isBinary;
  }
}

export class Masker {
  readonly secrets: KnownSecrets;

  constructor(visit: Visit, privateNames: string[]) {
    this.secrets = new KnownSecrets(visit, privateNames);
  }

  /** Looks through all before it masks any, because a later report can show what in an earlier one was secret. */
  mask(events: TagReport[], traffic: Subject[]): { events: string; traffic: string[] } {
    const { secrets } = this;
    const json = toJson(events);
    secrets.inspect(json);
    traffic.forEach((report) => report && this.inspectNamed(report));
    const read = traffic.map((report) =>
      mapTexts(report, '', (text, field) => {
        const readable = field === 'body' ? readableOf(text as Content) : (text as string);
        secrets.inspect(readable instanceof Readable ? readable.text : readable);
        return readable;
      }),
    );
    const masked = (subject: unknown): string => {
      const bodyKind = subject && 'page' in (subject as object) ? 'page' : 'data';
      return toJson(mapTexts(subject, '', (text, field) => this.maskText(text as string | Readable, field, bodyKind)));
    };
    return { events: secrets.mask(json, 'data') === json ? json : masked(events), traffic: read.map(masked) };
  }

  private maskText(text: string | Readable, field: string, bodyKind: TextKind): unknown {
    if (!(text instanceof Readable))
      return this.secrets.mask(text, DATA_FIELD.test(field) ? 'data' : 'name').toWellFormed();
    const masked = this.secrets.mask(text.text, bodyKind);
    return text.isBinary ? { base64: btoa(masked.replace(/[^\0-\xff]/g, '?')) } : { text: masked.toWellFormed() };
  }

  /** Finds the secrets that are known by what they are stored or sent under. */
  private inspectNamed(report: TagReport | Ask): void {
    const { secrets } = this;
    if ('response' in report) report.response.headers.forEach((header) => secrets.inspectHeader(header));
    if ('page' in report) report.page.headers.forEach((header) => secrets.inspectHeader(header));
    if ('dialog' in report && report.dialog.message.split(/[^a-z\d]/i).some(isSecretName))
      secrets.addPassword(report.dialog.text);
    if ('storage' in report) {
      const { local, session, cookies } = report.storage;
      [...Object.entries(local), ...Object.entries(session), ...cookies].forEach((entry) =>
        secrets.inspectEntry(entry),
      );
    }
    if ('database' in report) {
      const records = report.database.stores.flatMap((store) => store.records);
      records.flatMap(inRecord).forEach((entry) => secrets.inspectEntry(entry));
    }
  }
}

function readableOf(content: Content): Readable {
  if (typeof content === 'string') return new Readable(content, false);
  try {
    return new Readable(new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(content), false);
  } catch {
    return new Readable(bytesAsText(content), true);
  }
}

/** A copy in which each text and body is changed. The keys of storage are texts too. */
function mapTexts(value: unknown, field: string, change: (text: unknown, field: string) => unknown): unknown {
  if (typeof value === 'string' || value instanceof Readable || ArrayBuffer.isView(value)) return change(value, field);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapTexts(item, field, change));
  const isStorage = field === 'local' || field === 'session';
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [
      isStorage ? change(name, '') : name,
      mapTexts(item, isStorage ? field : field === 'attributes' ? '' : name, change),
    ]),
  );
}
