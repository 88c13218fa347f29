// Derives from published Web IDL which attribute each property of an element stands for, and prints
// `slicer/page/platform/dom/reflected.ts`. Run it with `make web-idl`.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { type AttributeMemberType, type IDLRootType, parse } from 'webidl2';

/** The IDL marks the others. These are reflected by the prose of their standards. */
const BY_PROSE: Record<string, string> = { className: 'class', classList: 'class', encoding: 'enctype' };
/** Their unmarked properties are the parts of the address in `href`. */
const ADDRESS_PARTS = /^(HTML)?HyperlinkElementUtils$/;
const VIEW_TYPES = ['DOMTokenList', 'DOMStringMap', 'CSSStyleProperties', 'CSSStyleDeclaration'];

function readDefinitions(): IDLRootType[] {
  const folder = path.dirname(createRequire(import.meta.url).resolve('@webref/idl'));
  const files = fs.readdirSync(folder).filter((name) => name.endsWith('.idl'));
  return files.sort().flatMap((name) => parse(fs.readFileSync(path.join(folder, name), 'utf8')));
}

/** `Element`, what inherits from it, and the mixins of those. */
function namesOfElements(definitions: IDLRootType[]): Set<string> {
  const names = new Set(['Element']);
  // A set's iterator also visits what is added on the way.
  for (const name of names)
    for (const definition of definitions) {
      if (definition.type === 'interface' && definition.inheritance === name) names.add(definition.name);
      if (definition.type === 'includes' && definition.target === name) names.add(definition.includes);
    }
  return names;
}

/** A mixin's members stand on the interfaces that include it. */
function interfacesWith(name: string, definitions: IDLRootType[]): string[] {
  const including = definitions.flatMap((it) => (it.type === 'includes' && it.includes === name ? [it.target] : []));
  return including.length > 0 ? including : [name];
}

function attributeOf(owner: string, { name, extAttrs }: AttributeMemberType): string {
  const mark = extAttrs.find((extended) => extended.name.startsWith('Reflect'));
  if (mark?.name === 'Reflect' && typeof mark.rhs?.value === 'string') return mark.rhs.value.replaceAll('"', '');
  return ADDRESS_PARTS.test(owner) && !mark ? 'href' : (BY_PROSE[name] ?? name.toLowerCase());
}

function tableText(definitions: IDLRootType[]): string {
  const elements = namesOfElements(definitions);
  const reflected = new Map<string, string>();
  const views = new Set<string>();
  for (const owner of definitions) {
    if ((owner.type !== 'interface' && owner.type !== 'interface mixin') || !elements.has(owner.name)) continue;
    for (const member of owner.members) {
      if (member.type !== 'attribute') continue;
      const { name, idlType } = member;
      if (VIEW_TYPES.includes(`${idlType.idlType}`))
        for (const holder of interfacesWith(owner.name, definitions)) views.add(`  ['${holder}', '${name}'],`);
      const attribute = attributeOf(owner.name, member);
      if (attribute === name.toLowerCase()) continue;
      if ((reflected.get(name) ?? attribute) !== attribute)
        throw new Error(
          `${name} stands for both ${reflected.get(name)} and ${attribute}, so the table needs the interface`,
        );
      reflected.set(name, attribute);
    }
  }
  return [
    '// Made from the Web IDL in `@webref/idl` by `make web-idl`. Do not edit.',
    '',
    '/** The properties whose attribute is not their name in lower case. */',
    'export const REFLECTED: Record<string, string | undefined> = {',
    ...[...reflected.keys()].sort().map((name) => `  ${name}: '${reflected.get(name)}',`),
    '};',
    '',
    '/** The properties that give an object through which attributes are read and changed. */',
    'export const VIEWS: [holder: string, property: string][] = [',
    ...[...views].sort(),
    '];',
    '',
  ].join('\n');
}

process.stdout.write(tableText(readDefinitions()));
