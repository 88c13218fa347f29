// Markup whose scripts run, which is that of `srcdoc` and `document.write`; and digests that a script sets.
import { wrap, wrapSetter } from '../../../../recorder-js/src/patching.ts';
import { ask } from '../../driver.ts';
import { isObject, toText } from '../../primordials.ts';
import { remade } from './made.ts';

const isText = (value: unknown): boolean =>
  typeof value === 'string' || (isObject(value) && Reflect.get(value, Symbol.toStringTag) === 'TrustedHTML');

/** Nothing, where it is to stay. */
function remadeMarkup(global: typeof globalThis, pieces: unknown[]): string | undefined {
  const source = pieces.every(isText) ? pieces.map(toText).join('') : '';
  const lowered = source.toLowerCase();
  return lowered.includes('script') || lowered.includes('integrity') ? remade(global, 'markup', source) : undefined;
}

const translated = <Given>(digests: Given): Given | string =>
  typeof digests === 'string' && digests ? (ask({ kind: 'integrity', digests }) as string) : digests;

export function followMarkup(global: typeof globalThis): void {
  const page = <Given>(markup: Given): Given | string => remadeMarkup(global, [markup]) ?? markup;
  wrapSetter(global.HTMLIFrameElement.prototype, 'srcdoc', (set, markup) => set(page(markup)));
  for (const { prototype } of [global.HTMLScriptElement, global.HTMLLinkElement])
    wrapSetter(prototype as { integrity: string }, 'integrity', (set, digests) => set(translated(digests)));
  wrap(global.Element.prototype, 'setAttribute', (call, args, element) => {
    if (args.length > 1 && args[0] === 'integrity') args[1] = translated(args[1]);
    if (args.length > 1 && args[0] === 'srcdoc' && element.localName === 'iframe') args[1] = page(args[1]);
    call(...args);
  });
  for (const name of ['write', 'writeln'] as const)
    wrap(global.Document.prototype, name, (call, pieces) => {
      const markup = remadeMarkup(global, pieces);
      return markup === undefined ? call(...pieces) : call(markup);
    });
}
