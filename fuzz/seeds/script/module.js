import a, { b as c } from './d.js';
export * as e from './f.js';
export default class G extends (h, I) {
  static #j = this.k;
  l = () => super.m;
  static {
    n();
  }
  constructor() {
    super(o);
    #j in p;
  }
  async *[q]() {
    for await (r of s) [t.u, v = w] = x;
  }
}
export const y = await import(import.meta.url);
export function z() {
  ({ a: c.d, ...e } = f);
}
