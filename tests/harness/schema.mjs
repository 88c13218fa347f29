// Checks trace files against the published JSON Schema.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { readTrace } from './traces.mjs';

let validate;

/** What the schema has against a trace; empty when it fits. */
export function schemaErrors(trace) {
  // Formats such as `uint32` come from the Rust types and mean nothing to Ajv.
  validate ??= new Ajv({ strict: false, validateFormats: false }).compile(
    JSON.parse(fs.readFileSync(new URL('../../docs/trace.schema.json', import.meta.url), 'utf8')),
  );
  return validate(trace) ? [] : validate.errors;
}

export const assertFitsSchema = (file) => assert.deepEqual(schemaErrors(readTrace(file)), []);
