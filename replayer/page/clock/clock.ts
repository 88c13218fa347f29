// The virtual clock: time moves only when the replay says so, and idle time costs nothing.

export const FRAME_TIME = 16;

export interface Timer {
  due: number;
  /** The page set it, and not the replay. */
  isOfPage: boolean;
  fire(): Promise<void> | void;
}

export class Clock {
  /** Milliseconds since 1970. */
  now: number;
  /** Latest first; of timers due together, the one set first is nearest the end. */
  private timers: Timer[] = [];

  constructor(now: number) {
    this.now = now;
  }

  get nextDue(): number | undefined {
    return this.timers[this.timers.length - 1]?.due;
  }

  get nextFrame(): number {
    return (Math.floor(this.now / FRAME_TIME) + 1) * FRAME_TIME;
  }

  moveTo(time: number): void {
    this.now = Math.max(this.now, time);
  }

  postpone(delay: number): void {
    for (const timer of this.timers) timer.due += delay;
  }

  add(timer: Timer): Timer {
    let index = this.timers.length;
    while (index > 0 && (this.timers[index - 1]?.due ?? 0) <= timer.due) index -= 1;
    this.timers.splice(index, 0, timer);
    return timer;
  }

  remove(timer: Timer | undefined): void {
    const index = timer ? this.timers.lastIndexOf(timer) : -1;
    if (index >= 0) this.timers.splice(index, 1);
  }

  /** Takes the next timer that is due by `until`, and moves to its time. */
  takeDue(until: number): Timer | undefined {
    if ((this.nextDue ?? Infinity) > Math.max(until, this.now)) return undefined;
    const timer = this.timers.pop();
    this.moveTo(timer?.due ?? 0);
    return timer;
  }
}
