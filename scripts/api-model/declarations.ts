// Reads TypeScript's declarations of the language and of the browser.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from '@babel/parser';
import type { Node, Statement, TSDeclareFunction, TSInterfaceDeclaration, TSTypeElement } from '@babel/types';
import { type Interface, type Model, union } from './model.ts';
import { alternatives, annotationOf, type Context, dotted, realParameters, runtimeName } from './types.ts';

/** The global names that every realm has. Those of a window or a worker alone are members of its interface. */
export const GLOBALS = '@globals';
/** Where `any` means a copy of plain data, as from JSON or a structured clone. */
const GIVES_DATA =
  /^(IDB\w+\.\w+|Body\.json|JSON\.parse|MessageEvent\.data|XMLHttpRequest\.response|(History|PopStateEvent)\.state)$/;

type Signature = { parameters: Node[]; result: Node; generics: Node | null | undefined };

export function readDeclarations(model: Model): void {
  const packages = 'node_modules/@typescript';
  const folder = path.join(packages, fs.readdirSync(packages)[0] ?? '', 'lib');
  const read = (name: string): Statement[] => {
    const text = fs.readFileSync(path.join(folder, name), 'utf8');
    return parse(text, { sourceType: 'module', errorRecovery: true, plugins: [['typescript', { dts: true }]] }).program
      .body;
  };
  const language = fs
    .readdirSync(folder)
    .filter((name) => name.startsWith('lib.es'))
    .sort()
    .flatMap(read);
  const page = read('lib.dom.d.ts');
  const inPage = new Set(page.map(declaredName));
  const worker = read('lib.webworker.d.ts').filter((statement) => !inPage.has(declaredName(statement)));

  const context: Context = { aliases: new Map(), callbacks: new Map(), interfaces: new Set(), bound: new Map() };
  for (const statement of [...language, ...page, ...worker].flatMap(unwrapped)) learn(statement, context);
  for (const statement of language) add(statement, model.named(GLOBALS), model, context);
  for (const statement of [...page, ...worker]) {
    const isOfWindow = /^(?!console$)[a-z]/.test(declaredName(statement));
    if (!isOfWindow) add(statement, model.named(GLOBALS), model, context);
  }
}

function declaredName(statement: Statement): string {
  if (statement.type === 'VariableDeclaration') return dotted(statement.declarations[0]?.id ?? statement);
  return 'id' in statement && statement.id ? dotted(statement.id) : '';
}

function unwrapped(statement: Statement): Statement[] {
  return membersOfNamespace(statement)?.flatMap(unwrapped) ?? [statement];
}

const membersOfNamespace = (statement: Statement): Statement[] | undefined =>
  statement.type === 'TSModuleDeclaration' && statement.body?.type === 'TSModuleBlock'
    ? statement.body.body
    : undefined;

function learn(statement: Statement, context: Context): void {
  if (statement.type === 'TSTypeAliasDeclaration') context.aliases.set(statement.id.name, statement);
  if (statement.type !== 'TSInterfaceDeclaration') return;
  const [first, ...others] = statement.body.body;
  if (first?.type === 'TSCallSignatureDeclaration' && others.length === 0 && !statement.id.name.endsWith('Constructor'))
    context.callbacks.set(statement.id.name, first);
  else context.interfaces.add(statement.id.name);
}

function add(statement: Statement, holder: Interface, model: Model, context: Context): void {
  const name = declaredName(statement);
  if (statement.type === 'TSInterfaceDeclaration' && !context.callbacks.has(name))
    addInterface(statement, model, context);
  if (statement.type === 'TSDeclareFunction') addMethod(holder, name, signatureOf(statement), model, context, false);
  const members = membersOfNamespace(statement);
  if (members) {
    const inner = name === 'global' ? holder : model.named(`${name}Namespace`);
    if (inner !== holder) holder.properties.set(name, `${name}Namespace`);
    for (const member of members) add(member, inner, model, context);
  }
  if (statement.type === 'VariableDeclaration') {
    const type = annotationOf(statement.declarations[0]?.id ?? statement);
    if (type?.type === 'TSTypeLiteral') addMembers(`${name}Constructor`, type.members, model, context);
    holder.properties.set(
      name,
      type?.type === 'TSTypeLiteral' ? `${name}Constructor` : union(alternatives(type, context)),
    );
  }
}

function addInterface(declaration: TSInterfaceDeclaration, model: Model, outer: Context): void {
  const own = declaration.id.name;
  // The types of what a read-only view gives would only blur those of the real thing. The protocol has no members.
  if (/^Readonly(Array|Map|Set)$/.test(own)) return;
  const name = own === 'IteratorObject' ? 'Iterator' : own;
  const names = declaration.typeParameters?.params.map((it, index): [string, string[]] => [
    it.name,
    [index === 0 ? 'T' : '?'],
  ]);
  const context = { ...outer, bound: new Map(names) };
  const { parents } = model.named(name);
  for (const { expression, typeParameters } of declaration.extends ?? []) {
    const parent = runtimeName(dotted(expression));
    const given = union(alternatives(typeParameters?.params[0], context));
    const written = /^[A-Z]\w+$/.test(given) ? `${parent}<${given}>` : parent;
    if (parent !== name && context.interfaces.has(parent) && !parents.includes(written)) parents.push(written);
  }
  addMembers(name, declaration.body.body, model, context);
}

function addMembers(name: string, members: TSTypeElement[], model: Model, context: Context): void {
  const owner = model.named(name);
  for (const member of members) {
    const key = keyOf(member);
    const isData = GIVES_DATA.test(`${name}.${key}`);
    if (!/^[@\w$-]+$/.test(key) || (member.type === 'TSMethodSignature' && member.kind === 'set')) continue;
    const isGetter = member.type === 'TSMethodSignature' && member.kind === 'get';
    if (member.type === 'TSPropertySignature' || member.type === 'TSIndexSignature' || isGetter) {
      const types = alternatives(annotationOf(member), context).concat(
        'optional' in member && member.optional ? ['u'] : [],
      );
      owner.properties.set(key, isData ? asData(union(types), name) : union(types));
    } else {
      const signature = { parameters: member.parameters, result: member, generics: member.typeParameters };
      addMethod(owner, key, signature, model, context, isData);
    }
  }
}

const asData = (type: string, owner = ''): string => (owner === 'MessageEvent' ? 'd' : type.replaceAll('?', 'd'));

function keyOf(member: TSTypeElement): string {
  if (member.type === 'TSCallSignatureDeclaration') return '@call';
  if (member.type === 'TSConstructSignatureDeclaration') return '@new';
  if (member.type === 'TSIndexSignature')
    return member.parameters.some((it) => annotationOf(it)?.type === 'TSNumberKeyword') ? '@index' : '@named';
  if (member.key.type === 'MemberExpression') return dotted(member.key.property) === 'iterator' ? '@iterator' : '';
  return member.key.type === 'StringLiteral' ? member.key.value : dotted(member.key);
}

function signatureOf({ params, returnType, typeParameters }: TSDeclareFunction): Signature {
  return {
    parameters: params,
    result: { type: 'Identifier', name: '', typeAnnotation: returnType },
    generics: typeParameters,
  };
}

function addMethod(
  owner: Interface,
  name: string,
  signature: Signature,
  model: Model,
  outer: Context,
  isData: boolean,
): void {
  const context = { ...outer, bound: new Map(outer.bound) };
  if (signature.generics?.type === 'TSTypeParameterDeclaration')
    for (const it of signature.generics.params)
      context.bound.set(it.name, alternatives(it.constraint ?? undefined, outer));
  const parameters = realParameters(signature.parameters);
  const required = parameters.filter((it) => it.type !== 'RestElement' && !('optional' in it && it.optional)).length;
  const types = parameters.map((it) => (it.type === 'RestElement' ? ['?'] : alternatives(annotationOf(it), context)));
  const result = alternatives(annotationOf(signature.result), context);
  model.addMethod(owner, name, required, types, isData ? result.map((type) => asData(type)) : result);
}
