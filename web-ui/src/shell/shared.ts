import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside the components, and draws again those that use it. */
export class Shared<Value> {
  #value: Value;
  readonly #users = new Set<(value: Value) => void>();

  constructor(value: Value) {
    this.#value = value;
  }

  set(value: Value): void {
    this.#value = value;
    for (const user of this.#users) user(value);
  }

  use(): Value {
    const [, draw] = useState(this.#value);
    useLayoutEffect(() => {
      this.#users.add(draw);
      draw(this.#value);
      return () => void this.#users.delete(draw);
    }, []);
    return this.#value;
  }
}
