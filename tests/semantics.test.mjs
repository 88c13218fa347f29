// Small programs give the same results and error messages, plain and instrumented. Test262 looks at no message.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import vm from 'node:vm';
import { instrumentedContext, plainContext } from '../scripts/test262/contexts.ts';
import { Rewriter } from '../scripts/test262/rewriter.ts';
import { ERRORS, PROGRAMS } from './semantics/programs.mjs';

const rewriter = new Rewriter();
after(() => rewriter.close());

function rewritten(kind, source) {
  const text = rewriter.ask({ kind, source });
  assert.match(text ?? '', /_jt\$/, `${source} should be rewritten`);
  return text;
}

async function outcomeOf(source, context) {
  try {
    return JSON.stringify(await vm.runInContext(source, context));
  } catch (error) {
    return String(error);
  }
}

/** `expected` shows that the program gets as far as what it is about. */
async function check(source, expected) {
  const plain = await outcomeOf(source, plainContext());
  if (expected instanceof RegExp) assert.match(plain, expected, source);
  else assert.equal(plain, JSON.stringify(expected), source);
  assert.equal(await outcomeOf(rewritten('script', source), instrumentedContext(rewriter)), plain, source);
}

for (const [name, [source, expected]] of Object.entries(PROGRAMS)) test(name, () => check(source, expected));

for (const [name, sources] of Object.entries(ERRORS))
  test(`the message for ${name}`, async () => {
    const given = 'var none, five = 5, key = "k", cart = { empty: {}, list: () => ({}) };';
    for (const source of sources) await check(`${given} (async () => { ${source} })()`, /^(Type|Reference)Error: /);
  });

test('modules keep live bindings, top-level await and their own scope', async () => {
  const address = (text) => `data:text/javascript,${encodeURIComponent(text)}`;
  const counter = 'export let count = 0; export const add = () => { count++ }; export default function () {}';
  const main = (from) => `
    import nameless, { count, add } from ${JSON.stringify(from)};
    var own = count;
    add();
    let refusal;
    try { count = 9 } catch (error) { refusal = error.message }
    export const result = [own, await count, nameless.name, typeof this, 'own' in globalThis, refusal];`;
  const run = async (prepare) => (await import(address(prepare(main(address(prepare(counter))))))).result;

  const plain = await run((text) => text);
  assert.deepEqual(plain, [0, 1, 'default', 'undefined', false, 'Assignment to constant variable.']);
  // Node runs modules in another realm only behind a flag, so this one borrows the hooks.
  const context = instrumentedContext(rewriter);
  for (const name of Object.getOwnPropertyNames(context)) if (name.startsWith('_jt')) globalThis[name] = context[name];
  assert.deepEqual(await run((text) => rewritten('module', text)), plain);
});
