// The little of a test's YAML header that says how to run it.

export interface FrontMatter {
  includes: string[];
  flags: string[];
  /** The phase is `parse`, `resolution` or `runtime`, and the type is the name of an error's constructor. */
  negative: { phase: string; type: string } | undefined;
}

export function frontMatterOf(source: string): FrontMatter {
  const yaml = /\/\*---(.*?)---\*\//s.exec(source)?.[1] ?? '';
  const valueOf = (key: string): string =>
    new RegExp(`^ *${key}:(\\s*\\[[^\\]]*\\]|(?:\\s+(?:- |phase:|type:).*)+)`, 'm').exec(yaml)?.[1] ?? '';
  const list = (key: string): string[] => valueOf(key).match(/\w[\w./-]*/g) ?? [];
  const [phase, type] = [/phase: *(\w+)/, /type: *(\w+)/].map((field) => field.exec(valueOf('negative'))?.[1]);
  return { includes: list('includes'), flags: list('flags'), negative: phase && type ? { phase, type } : undefined };
}
