// Functions made from strings, which is how libraries run the expressions of templates. Each gets a frame as a whole.
import { apply, type Callable, construct, defineProperty, indexOf } from '../../slicer/page/primordials.ts';
import { newWeakMap, SafeProxy, textOfFunction } from '../../slicer/page/primordials.ts';
import { GENERATED, inFrame, stack } from './frames.ts';
import { noteGeneratedAtRest } from './heuristics.ts';

const originals = newWeakMap<object, Callable>();

/** A compiler's output often returns the function that matters. */
function framedResult(result: unknown, maker: Callable): unknown {
  if (typeof result !== 'function' || originals.has(result)) return result;
  const text = textOfFunction(result);
  const isPlain = indexOf(text, 'function') === 0 && indexOf(textOfFunction(maker), text) >= 0;
  return isPlain ? framed(result as Callable) : result;
}

function framed(made: Callable): Callable {
  const proxy = new SafeProxy(made, {
    apply(_, self, args: unknown[]) {
      const caller = stack.top;
      const frame = { site: GENERATED, args, caller, dispatch: caller?.dispatch, within: caller?.within };
      if (!frame.dispatch) noteGeneratedAtRest(frame);
      return framedResult(
        inFrame(frame, () => apply(made, self, args)),
        made,
      );
    },
  });
  originals.set(proxy, made);
  return proxy;
}

function replaceMaker(maker: FunctionConstructor): FunctionConstructor {
  const proxy: FunctionConstructor = new SafeProxy(maker, {
    apply: (_, self, args) => framed(apply(maker, self, args) as Callable),
    construct: (_, args, target) => framed(construct(maker, args, target === proxy ? maker : target) as Callable),
  });
  defineProperty(maker.prototype, 'constructor', { value: proxy });
  return proxy;
}

export function followGenerated(global: typeof globalThis): void {
  const builtIn = global.Function.prototype.toString;
  const { toString } = {
    toString(this: object): string {
      return apply(builtIn, this === toString ? builtIn : (originals.get(this) ?? this), []) as string;
    },
  };
  defineProperty(global.Function.prototype, 'toString', { value: toString });
  global.Function = replaceMaker(global.Function);
  if (global === globalThis) replaceMaker((async () => {}).constructor as FunctionConstructor);
}
