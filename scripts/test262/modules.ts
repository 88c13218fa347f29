// Loads the modules of one run of one test.
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';
import { type Attributes, importModuleDynamically } from './contexts.ts';

export class Modules {
  private readonly context: vm.Context;
  /** Tests import only files that lie beside them. */
  private readonly folder: string;
  private readonly prepare: (source: string) => string;
  private readonly parsed = new Map<string, vm.Module>();
  private readonly evaluations = new Map<vm.Module, Promise<void>>();
  /** Node cannot link two graphs at once if they share a module. */
  private linking: Promise<unknown> = Promise.resolve();

  constructor(context: vm.Context, folder: string, prepare: (source: string) => string) {
    this.context = context;
    this.folder = folder;
    this.prepare = prepare;
  }

  parse(specifier: string, { type }: Attributes = {}): vm.Module {
    const file = path.resolve(this.folder, specifier);
    const key = `${type} ${file}`;
    const module = this.parsed.get(key) ?? this.read(file, type);
    this.parsed.set(key, module);
    return module;
  }

  link(module: vm.Module): Promise<void> {
    const linked = this.linking.then(async () => {
      if (module.status !== 'unlinked') return;
      await module.link((specifier, _, { attributes }) => this.parse(specifier, attributes));
    });
    this.linking = linked.catch(() => {});
    return linked;
  }

  evaluate(module: vm.Module): Promise<void> {
    const evaluation = this.evaluations.get(module) ?? module.evaluate();
    this.evaluations.set(module, evaluation);
    return evaluation;
  }

  async import(specifier: string, attributes: Attributes): Promise<vm.Module> {
    const module = this.parse(specifier, attributes);
    await this.link(module);
    await this.evaluate(module);
    return module;
  }

  private read(file: string, type: string | undefined): vm.Module {
    const text = fs.readFileSync(file, 'utf8');
    const options = { context: this.context, identifier: file };
    if (type === undefined) return new vm.SourceTextModule(this.prepare(text), { ...options, importModuleDynamically });
    if (type !== 'json') throw new TypeError(`Cannot import ${file} as ${type}`);
    const value = (vm.runInContext('JSON', this.context) as JSON).parse(text);
    const module: vm.SyntheticModule = new vm.SyntheticModule(
      ['default'],
      () => module.setExport('default', value),
      options,
    );
    return module;
  }
}
