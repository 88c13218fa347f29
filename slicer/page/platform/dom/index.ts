// Has the hooks treat a window's nodes as Table 2 says.
import { afterCall } from '../../../../recorder-js/src/patching.ts';
import { changeState, STATEFUL } from '../../builtins/unknown.ts';
import { isBlank } from '../../graph/events.ts';
import { isObject } from '../../primordials.ts';
import { defineModel, proceed } from '../../language/calls.ts';
import { defineInterfaces } from '../../language/kinds.ts';
import { shareShadow } from '../../language/shadows.ts';
import { callMethod, getComputedStyle } from './methods.ts';
import { observe } from './mutations.ts';
import { getProperty, setProperty } from './properties.ts';
import { labelOfSubtree } from './searches.ts';
import { followViews } from './views.ts';

export function followDom(global: typeof globalThis): void {
  defineInterfaces('Node', { get: getProperty, set: setProperty, call: callMethod });
  followViews(global);
  // A list has the label of the search that made it.
  defineInterfaces('NodeList HTMLCollection NamedNodeMap DOMRectReadOnly', {});
  defineInterfaces('FormData', {
    ...STATEFUL,
    made(fields: object, { args: [form], site }) {
      if (isObject(form)) changeState(fields, 'the form', { data: labelOfSubtree(form as Node, '#%', site), site });
    },
  });
  defineModel(global.getComputedStyle, (call) => (isBlank ? proceed(call) : getComputedStyle(call)));
  // What is drawn is the state of both.
  afterCall(
    global.HTMLCanvasElement.prototype,
    'getContext',
    (context, canvas) => context && shareShadow(context, canvas),
  );
  observe(global.document);
  afterCall(global.Element.prototype, 'attachShadow', observe);
}
