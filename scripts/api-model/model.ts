// The model of the built-ins, and its text. `analyzer/src/api/mod.rs` describes the format, and reads it.

export interface Method {
  required: number;
  parameters: Set<string>[];
  result: Set<string>;
}

export interface Interface {
  parents: string[];
  properties: Map<string, string>;
  methods: Map<string, Method>;
}

export class Model {
  readonly interfaces = new Map<string, Interface>();

  named(name: string): Interface {
    const found = this.interfaces.get(name) ?? { parents: [], properties: new Map(), methods: new Map() };
    this.interfaces.set(name, found);
    return found;
  }

  /** Overloads become one method, which takes and gives what any of them does. */
  addMethod(owner: Interface, name: string, required: number, parameters: string[][], result: string[]): void {
    const method: Method = owner.methods.get(name) ?? { required, parameters: [], result: new Set() };
    owner.methods.set(name, method);
    method.required = Math.min(method.required, required);
    parameters.forEach((types, position) => types.forEach((it) => (method.parameters[position] ??= new Set()).add(it)));
    result.forEach((type) => method.result.add(type));
  }

  /** Whether it or a parent has the member. */
  has(name: string, member: string): boolean {
    const found = this.interfaces.get(name);
    if (!found) return false;
    if (found.properties.has(member) || found.methods.has(member)) return true;
    return found.parents.some((parent) => this.has(parent.replace(/<.*/, ''), member));
  }

  toString(): string {
    const lines = ["# Made from TypeScript's library declarations and `@webref/idl` by `make api-model`. Do not edit."];
    for (const name of [...this.interfaces.keys()].sort()) {
      const { parents, properties, methods } = this.named(name);
      const members = [...properties].map(([member, type]) => `${member}:${type}`);
      for (const [member, { required, parameters, result }] of methods)
        members.push(`${member}(${[required, ...parameters.map(union)].join(',')}):${union(result)}`);
      lines.push([[name, ...parents].join(','), ...members].join(' '));
    }
    return `${lines.join('\n')}\n`;
  }
}

export const union = (types: Iterable<string>): string => [...new Set(types)].join('|') || '?';
