// The web UI's types must take whatever the published schemas allow. The compiler is the judge.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { scratchFolder } from './harness/scratch.mjs';

const ROOT = path.join(import.meta.dirname, '..');
const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
const OURS = read('web-ui/src/api/types.ts');
const API = JSON.parse(read('docs/openapi.json')).components.schemas;
const FORMAT = JSON.parse(read('docs/trace.schema.json')).$defs;
/** The API gives these "as the trace format has it". */
const FROM_FORMAT = { symptomDefinition: 'Symptom | null', environment: 'Environment' };

/** Every field is there in an answer, where the server writes `null` for one that is absent. */
function typeOf(schema) {
  if (schema.$ref) return schema.$ref.split('/').pop();
  if ('const' in schema || schema.enum) return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(' | ');
  if (schema.allOf) return schema.allOf.map(typeOf).join(' & ');
  const choices = schema.oneOf ?? schema.anyOf ?? (Array.isArray(schema.type) && schema.type.map((type) => ({ ...schema, type })));
  if (choices) return choices.map(typeOf).join(' | ');
  if (schema.type === 'array') return `(${typeOf(schema.items)})[]`;
  if (schema.type !== 'object') return schema.type === 'integer' ? 'number' : (schema.type ?? 'unknown');
  const fields = Object.entries(schema.properties ?? {}).map(([name, field]) => `${name}: ${FROM_FORMAT[name] ?? typeOf(field)}`);
  return `{ ${fields.join('; ')} }`;
}

function compilerErrors(ours) {
  const formats = ['Symptom', 'Stretch', 'PageError', 'SourcePlace', 'Environment', 'Viewport'].map((name) => [name, FORMAT[name]]);
  const published = Object.entries({ ...Object.fromEntries(formats), ...API }).map(([name, schema]) => `type ${name} = ${typeOf(schema)};`);
  const checks = [...ours.matchAll(/^export (?:type|interface) (\w+)/gm)].map(([, name]) =>
    name.endsWith('Request')
      ? `(ours: Required<Ours.${name}>): Pick<${name}, keyof typeof ours> => ours;`
      : `(theirs: ${name}): Ours.${name} => theirs;`,
  );
  const cwd = scratchFolder('types');
  fs.writeFileSync(path.join(cwd, 'ours.ts'), ours);
  fs.writeFileSync(path.join(cwd, 'check.ts'), ["import type * as Ours from './ours';", ...published, ...checks].join('\n'));
  const tsc = spawnSync(path.join(ROOT, 'node_modules/.bin/tsc'), ['--strict', '--noEmit', 'check.ts'], { cwd, encoding: 'utf8' });
  return tsc.status === 0 ? '' : `${tsc.error ?? ''}${tsc.stdout}${tsc.stderr}`;
}

test('the web UI’s types fit docs/openapi.json', () => assert.equal(compilerErrors(OURS), ''));

test('a misspelt field or a forgotten null does not fit', () => {
  const errors = compilerErrors(OURS.replace('startUrl:', 'firstUrl:').replace('divergence: string | null', 'divergence: string'));
  assert.match(errors, /firstUrl/);
  assert.match(errors, /divergence/);
});
