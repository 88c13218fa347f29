// Fresh `node:vm` contexts, plain or ready for rewritten code.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import type { Rewriter } from './rewriter.ts';

const ESBUILD = fileURLToPath(new URL('../../recorder-js/node_modules/.bin/esbuild', import.meta.url));
const INSTALL = fileURLToPath(new URL('../../slicer/page/install.ts', import.meta.url));

type InstallHooks = (ask: (request: object) => unknown) => void;

let hooks: vm.Script | undefined;
let importer: ((specifier: string, attributes: Attributes) => Promise<vm.Module>) | undefined;

export type Attributes = Record<string, string | undefined>;

/** Its global is an ordinary object. That of a contextified one breaks the rules for global declarations. */
export const plainContext = (): vm.Context => vm.createContext(vm.constants.DONT_CONTEXTIFY);

export function instrumentedContext(rewriter: Rewriter): vm.Context {
  const context = plainContext();
  hooks ??= new vm.Script(bundleHooks(), { filename: 'install.js', importModuleDynamically });
  (hooks.runInContext(context) as InstallHooks)((request) => rewriter.ask(request));
  return context;
}

/** Code that a script gives to `eval` imports through that script, and a cached script serves every context. */
export function routeImportsTo(load: typeof importer): void {
  importer = load;
}

export const importModuleDynamically = (specifier: string, _: unknown, attributes: Attributes): Promise<vm.Module> =>
  importer?.(specifier, attributes) ?? Promise.reject(new Error(`Cannot import ${specifier}: call routeImportsTo`));

/** An expression, so that the bundle leaves no global of its own. The empty tsconfig is that of the shipped bundles. */
function bundleHooks(): string {
  const flags = ['--bundle', '--format=iife', '--global-name=bundle', '--target=node20', '--tsconfig-raw={}'];
  const text = execFileSync(ESBUILD, [INSTALL, ...flags, '--log-level=warning'], { encoding: 'utf8' });
  return `(() => {${text}\nreturn bundle.installHooks;})()`;
}
