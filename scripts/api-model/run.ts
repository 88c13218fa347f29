// Prints `analyzer/src/api/model.txt`. Run it with `make api-model`.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { type IDLRootType, parse } from 'webidl2';
import { GLOBALS, readDeclarations } from './declarations.ts';
import { Model } from './model.ts';

function readIdl(): IDLRootType[] {
  const folder = path.dirname(createRequire(import.meta.url).resolve('@webref/idl'));
  const files = fs.readdirSync(folder).filter((name) => name.endsWith('.idl'));
  return files.sort().flatMap((name) => parse(fs.readFileSync(path.join(folder, name), 'utf8')));
}

/** TypeScript declares only what two engines have. The rest exists, with a type that is not known. */
function addIdl(model: Model, definitions: IDLRootType[]): void {
  const globals = model.named(GLOBALS);
  for (const definition of definitions) {
    if (definition.type !== 'interface' && definition.type !== 'interface mixin' && definition.type !== 'namespace')
      continue;
    const { name, members } = definition;
    if (definition.type !== 'interface mixin' && !model.has(GLOBALS, name)) globals.properties.set(name, '?');
    const including = definitions.flatMap((it) => (it.type === 'includes' && it.includes === name ? [it.target] : []));
    for (const member of members) {
      if (!('name' in member) || !member.name || !/^\w+$/.test(member.name)) continue;
      const isStatic = 'special' in member && member.special === 'static';
      for (const owner of [isStatic ? `${name}Constructor` : name, ...including])
        if (model.interfaces.has(owner) && !model.has(owner, member.name))
          model.named(owner).properties.set(member.name, '?');
    }
  }
}

const model = new Model();
readDeclarations(model);
addIdl(model, readIdl());
process.stdout.write(model.toString());
