// Decides when the reports of a tab are sent, when they ask for a trace, and when the recording stops.
import { now, realClearTimeout, realSetTimeout, sleep } from '../clock.ts';
import { reportRegion } from '../index.ts';
import { toJson } from '../json.ts';
import { guarded } from '../patching.ts';
import { Batches } from './batches.ts';
import { LARGEST_VISIT, LONGEST_VISIT, MOST_ERROR_TRACES, MOST_TRACES } from './limits.ts';
import type { Ask, TagReport } from './reports.ts';
import { markedTexts } from './secrets/marked.ts';
import { fingerprint } from './secrets/stand-ins.ts';
import { Sender } from './sender.ts';
import type { Settings } from './settings.ts';
import { handOverVisit, takeOverVisit, type Visit } from './visit.ts';

/** Milliseconds between batches. The proxy is near, and its Ctrl-C must find little still in the page. */
const INTERVAL = { service: 5000, proxy: 250 };
/** What is heavier than this might not get away from a closing tab, so it goes sooner. */
const HEAVY = 30_000;
/** Milliseconds in which the page can draw what it got, and finish what it did, before that is sent. */
const SETTLING = 300;
const LONGEST_HOLD = 3000;
/** A page is shown from the back-forward cache before the one that it replaces has handed the visit over. */
const HANDOVER = 1000;

export class Outbox {
  onStop = (): void => {};
  private readonly visit: Visit;
  private readonly batches: Batches;
  private readonly sender: Sender;
  private readonly interval: number;
  private readonly held = new Set<Promise<unknown>>();
  private asks: Ask[] = [];
  private timer: { id: number; delay: number } | undefined;
  private state: 'open' | 'parting' | 'returning' | 'stopped' = 'open';

  constructor(visit: Visit, { endpoint, privateNames, proxy }: Settings) {
    this.visit = visit;
    this.batches = new Batches(visit, privateNames);
    this.sender = new Sender(endpoint, (cause) => this.stop(cause));
    this.interval = proxy ? INTERVAL.proxy : INTERVAL.service;
    this.sendWhatWasLeft();
  }

  readonly report = guarded((report: TagReport): void => {
    if (this.state === 'stopped') return;
    if ('ask' in report) this.ask(report.ask);
    else this.batches.add(report);
    // The app's own `pagehide` listeners come after ours, and no timer does.
    if (this.state === 'parting') return this.part();
    const delay = this.batches.weight > HEAVY ? Math.min(SETTLING, this.interval) : this.interval;
    if (this.timer && this.timer.delay <= delay) return;
    realClearTimeout(this.timer?.id);
    this.timer = { id: realSetTimeout(() => this.flush(), delay), delay };
  });

  readonly hold = (work: Promise<unknown>): void => {
    const ended: Promise<unknown> = work.catch(() => {}).then(() => this.held.delete(ended));
    this.held.add(ended);
  };

  flush(ask?: Ask): void {
    realClearTimeout(this.timer?.id);
    this.timer = undefined;
    if (this.state !== 'open') return;
    for (const batch of this.take(ask)) this.sender.send(batch);
  }

  /** The page is going, to the next or for good. */
  part(): void {
    this.takeOver();
    if (this.state === 'stopped') return;
    this.state = 'parting';
    const last = [...this.take(), ...this.asks.splice(0).flatMap((ask) => this.take(ask))];
    this.visit.unsent.push(...this.sender.part(last));
    if (this.state === 'parting') handOverVisit(this.visit);
  }

  /** The page is back from the back-forward cache, and later pages have carried the visit on. */
  resume(): void {
    if (this.state === 'stopped') return;
    this.state = 'returning';
    this.hold(sleep(HANDOVER).then(() => this.takeOver()));
  }

  private takeOver(): void {
    if (this.state !== 'returning') return;
    const visit = takeOverVisit(this.visit.endpoint);
    if (visit?.id !== this.visit.id) return this.stop('the visit ended while this page was away');
    Object.assign(this.visit, visit);
    this.state = 'open';
    this.sender.resume();
    this.sendWhatWasLeft();
    this.report({ warning: 'A page came back from the back-forward cache. A replay loads it anew.' });
  }

  private sendWhatWasLeft(): void {
    for (const batch of this.visit.unsent.splice(0)) this.sender.send(batch);
  }

  private ask(ask: Ask): void {
    const { visit } = this;
    if (visit.traces >= MOST_TRACES) return;
    if ('error' in ask || 'hiddenError' in ask) {
      const error = fingerprint(visit.salt + toJson(ask));
      if (visit.errors.includes(error) || visit.errors.length >= MOST_ERROR_TRACES) return;
      visit.errors.push(error);
    }
    visit.traces += 1;
    reportRegion((region) => this.batches.add(region));
    this.asks.push(ask);
    void sleep(SETTLING)
      .then(() => Promise.race([Promise.all(this.held), sleep(LONGEST_HOLD)]))
      .then(() => this.asks.splice(0, 1).forEach((next) => this.flush(next)));
  }

  /** What cannot be masked is not sent. */
  private take(ask?: Ask): string[] {
    try {
      for (const text of markedTexts(window)) this.batches.masker.secrets.addPassword(text);
      const batches = this.batches.take(ask);
      if (this.visit.size <= LARGEST_VISIT && now() - this.visit.started <= LONGEST_VISIT) return batches;
      this.stop('the visit has reached its limit');
    } catch (error) {
      this.stop(String(error));
    }
    return [];
  }

  /** The visit is not handed over, so the next page begins a new one. */
  private stop(cause: string): void {
    if (this.state === 'stopped') return;
    this.state = 'stopped';
    console.warn(`jstrace has stopped recording this page: ${cause}`);
    guarded(this.onStop)();
  }
}
