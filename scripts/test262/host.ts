// What Test262 asks of whoever runs it: realms with `print` and `$262`, and the harness files.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { importModuleDynamically, instrumentedContext, plainContext } from './contexts.ts';
import type { Rewriter } from './rewriter.ts';

/** Made in the realm, so that `$262` has that realm's prototypes. */
const INSTALL = new vm.Script(`(print, evalScript, createRealm) => {
  const $262 = { global: globalThis, evalScript: (source) => evalScript(source), createRealm: () => createRealm() };
  for (const [name, value] of Object.entries({ print: (text) => print(text), $262 }))
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
}`);

/** With a rewriter, all code that it runs is instrumented. */
export class Host {
  private readonly checkout: string;
  private readonly rewriter: Rewriter | undefined;
  private readonly harness = new Map<string, vm.Script>();

  constructor(checkout: string, rewriter?: Rewriter) {
    this.checkout = checkout;
    this.rewriter = rewriter;
  }

  prepare(kind: 'script' | 'module', source: string): string {
    return this.rewriter?.rewrite(kind, source) ?? source;
  }

  compile(source: string, filename: string): vm.Script {
    return new vm.Script(this.prepare('script', source), { filename, importModuleDynamically });
  }

  createRealm(print: (text: unknown) => void): vm.Context {
    const context = this.rewriter ? instrumentedContext(this.rewriter) : plainContext();
    // Unlike `new vm.Script`, this throws the realm's own SyntaxError.
    const evalScript = (source: string): unknown =>
      vm.runInContext(this.prepare('script', source), context, { importModuleDynamically, displayErrors: false });
    INSTALL.runInContext(context)(print, evalScript, () => vm.runInContext('$262', this.createRealm(print)));
    return context;
  }

  include(name: string, context: vm.Context): void {
    const file = path.join(this.checkout, 'harness', name);
    const script = this.harness.get(name) ?? this.compile(fs.readFileSync(file, 'utf8'), file);
    this.harness.set(name, script);
    script.runInContext(context);
  }
}
