// Gathers reports, and makes masked batches of them. Mirrors `collector/src/batch.rs`.
import { now } from '../clock.ts';
import { toJson } from '../json.ts';
import { randomHex } from './ids.ts';
import { LONGEST_DRAW } from './limits.ts';
import type { Ask, Content, TagReport } from './reports.ts';
import { Masker } from './secrets/masker.ts';
import type { Visit } from './visit.ts';

/** Characters. Only one large body makes a batch larger. */
const USUAL_BATCH = 2 ** 20;
/** About the characters of an input event. */
const EVENT_WEIGHT = 400;

export class Batches {
  readonly masker: Masker;
  /** About how many characters are waiting. */
  weight = 0;
  private readonly visit: Visit;
  /** Input and entropy, which are many and small, and are therefore masked all at once. */
  private events: TagReport[] = [];
  private traffic: TagReport[] = [];

  constructor(visit: Visit, privateNames: string[]) {
    this.visit = visit;
    this.masker = new Masker(visit, privateNames);
  }

  add(report: TagReport): void {
    if ('event' in report || 'readings' in report || 'draw' in report) {
      if ('draw' in report && report.draw.hex.length > 2 * LONGEST_DRAW) return;
      const isLarge = 'event' in report && report.event.type === 'upload';
      (isLarge ? this.traffic : this.events).push(report);
      this.weight += EVENT_WEIGHT;
    } else if ('password' in report) this.masker.secrets.noteTyped(report.password);
    else if ('requestHeader' in report) this.masker.secrets.inspectHeader(report.requestHeader);
    else {
      this.traffic.push(report);
      if ('request' in report || 'departure' in report || 'message' in report) this.masker.secrets.finishTyping();
      const [{ body }] = Object.values(report) as [{ body?: Content }];
      this.weight += EVENT_WEIGHT + (body?.length ?? 0);
    }
  }

  /** Takes all that is waiting. The last batch asks for a trace, if `ask` is given. */
  take(ask?: Ask): string[] {
    const [events, traffic] = [this.events.splice(0), this.traffic.splice(0)];
    this.weight = 0;
    if (events.length + traffic.length === 0 && !ask) return [];
    const masked = this.masker.mask(events, [...traffic, ask ?? null]);
    const asking = masked.traffic.pop();
    const groups: string[][] = [[]];
    let size = 0;
    for (const report of [...masked.traffic, masked.events.slice(1, -1)].filter(Boolean)) {
      if (size > 0 && size + report.length > USUAL_BATCH) {
        groups.push([]);
        size = 0;
      }
      groups.at(-1)?.push(report);
      size += report.length;
    }
    return groups.map((reports, index) => this.seal(reports, index === groups.length - 1 ? asking : 'null'));
  }

  private seal(reports: string[], ask = 'null'): string {
    const number = this.visit.batches++;
    // Two pages can take over one visit, as when the renderer of the first is slow to go.
    const header = toJson({ format: 1, visit: this.visit.id, name: `${number}-${randomHex(4)}`, number, at: now() });
    const text = `${header.slice(0, -1)},"ask":${ask},"reports":[${reports.join(',')}]}`;
    this.visit.size += text.length;
    return text;
  }
}
