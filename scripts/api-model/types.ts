// Turns TypeScript's types into the model's, which keep one type argument and no literals.
import type { Node, TSFunctionType, TSType, TSTypeAliasDeclaration, TSTypeReference } from '@babel/types';
import { union } from './model.ts';

const KEYWORDS: Record<string, string | undefined> = {
  TSStringKeyword: 's',
  TSTemplateLiteralType: 's',
  TemplateLiteral: 's',
  StringLiteral: 's',
  TSNumberKeyword: 'n',
  NumericLiteral: 'n',
  UnaryExpression: 'n',
  TSBooleanKeyword: 'b',
  BooleanLiteral: 'b',
  TSBigIntKeyword: 'i',
  TSSymbolKeyword: 'y',
  TSNullKeyword: 'z',
  TSUndefinedKeyword: 'u',
  TSVoidKeyword: 'u',
  TSThisType: 'this',
};
/** Names that exist only for the type checker, with what stands behind them at run time. */
const STAND_INS: Record<string, string | undefined> = {
  ReadonlyArray: 'Array',
  ReadonlyMap: 'Map',
  ReadonlySet: 'Set',
  NodeListOf: 'NodeList',
  HTMLCollectionOf: 'HTMLCollection',
  IteratorObject: 'Iterator',
  IterableIterator: 'Iterator',
};
const DEEPEST = 6;

export interface Context {
  aliases: Map<string, TSTypeAliasDeclaration>;
  /** Interfaces that are only called, such as `FrameRequestCallback`. */
  callbacks: Map<string, Pick<TSFunctionType, 'parameters'>>;
  interfaces: Set<string>;
  /** What the type parameters in scope stand for. */
  bound: Map<string, string[]>;
}

export const runtimeName = (name: string): string => STAND_INS[name] ?? name;

export function annotationOf(node: Node): TSType | undefined {
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined;
  return annotation?.type === 'TSTypeAnnotation' ? annotation.typeAnnotation : undefined;
}

export const realParameters = <Parameter extends Node>(parameters: Parameter[]): Parameter[] =>
  parameters.filter((parameter) => parameter.type !== 'Identifier' || parameter.name !== 'this');

export function alternatives(type: TSType | undefined, context: Context, depth = 0): string[] {
  if (!type || depth > DEEPEST) return ['?'];
  const inner = (other: TSType | undefined): string[] => alternatives(other, context, depth + 1);
  switch (type.type) {
    case 'TSUnionType':
      return type.types.flatMap(inner);
    case 'TSIntersectionType':
      return inner(type.types[0]);
    case 'TSParenthesizedType':
      return alternatives(type.typeAnnotation, context, depth);
    case 'TSLiteralType':
      return [KEYWORDS[type.literal.type] ?? '?'];
    case 'TSTypePredicate':
      return ['b'];
    case 'TSTypeOperator':
      if (type.operator === 'unique') return ['y'];
      return type.operator === 'readonly' ? inner(type.typeAnnotation) : ['?'];
    case 'TSArrayType':
      return [`Array<${union(inner(type.elementType))}>`];
    case 'TSTupleType':
      return [
        `Array<${union(type.elementTypes.flatMap((it) => inner(it.type === 'TSNamedTupleMember' ? it.elementType : it)))}>`,
      ];
    case 'TSFunctionType':
      return [callback(type, context, depth)];
    case 'TSTypeQuery':
      return [type.exprName.type === 'Identifier' ? `${type.exprName.name}Constructor` : '?'];
    case 'TSIndexedAccessType':
      return [nameOf(type.objectType).endsWith('ElementTagNameMap') ? 'Element' : '?'];
    case 'TSTypeReference':
      return reference(type, context, depth);
    default:
      return [KEYWORDS[type.type] ?? '?'];
  }
}

const nameOf = (type: TSType): string => (type.type === 'TSTypeReference' ? dotted(type.typeName) : '');

export const dotted = (name: Node): string =>
  name.type === 'TSQualifiedName' ? name.right.name : name.type === 'Identifier' ? name.name : '';

function callback({ parameters }: Pick<TSFunctionType, 'parameters'>, context: Context, depth: number): string {
  const given = realParameters(parameters).map((it) => union(alternatives(annotationOf(it), context, depth + 1)));
  return given.length > 0 ? `f<${given.join(';')}>` : 'f';
}

function reference(type: TSTypeReference, context: Context, depth: number): string[] {
  const name = nameOf(type);
  const given = type.typeParameters?.params.map((it) => alternatives(it, context, depth + 1)) ?? [];
  const [bound, alias, called] = [context.bound.get(name), context.aliases.get(name), context.callbacks.get(name)];
  if (bound) return bound;
  if (called) return [callback(called, context, depth)];
  if (name === 'Function') return ['f'];
  if (alias) {
    const names = alias.typeParameters?.params.map((it, index) => [it.name, given[index] ?? ['?']] as const);
    return alternatives(alias.typeAnnotation, { ...context, bound: new Map(names) }, depth + 1);
  }
  if (!context.interfaces.has(name) || /^(Object|(Async)?Iterable|\w+Like|ConcatArray)$/.test(name)) return ['?'];
  const isIterator = /^(?!Node)\w*(?<!Async)Iterator$/.test(name) && !name.includes('Async');
  const runtime = isIterator ? 'Iterator' : runtimeName(name);
  if (/^(Big)?(Ui|I)nt\d+\w*Array$|^Float\d+Array$|^DataView$/.test(name)) return [name];
  return [given[0] ? `${runtime}<${union(given[0])}>` : runtime];
}
