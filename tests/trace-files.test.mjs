// Files that are no trace are refused with their cause; traces that other tools have re-saved still work.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { before, test } from 'node:test';
import zlib from 'node:zlib';
import { checkoutApp } from './harness/checkout-app.mjs';
import { jstrace, report } from './harness/commands.mjs';
import { recordApp } from './harness/recorded.mjs';
import { scratchFolder } from './harness/scratch.mjs';

/** A refusal takes a second or two; the rest is room for a debug build on a busy machine. */
const REFUSAL_LIMIT_MS = 15_000;
const NESTED = '['.repeat(200_000) + ']'.repeat(200_000);

let text, plainReport;
before(async () => {
  const { site, trace } = await recordApp(checkoutApp);
  site.close();
  text = fs.readFileSync(trace, 'utf8');
});

const edited = (changes) => JSON.stringify({ ...JSON.parse(text), ...changes });
const firstHalf = (bytes) => bytes.subarray(0, bytes.length >> 1);

const REFUSED = {
  'an empty file': [() => '', /empty/i],
  'a cut-off file': [() => firstHalf(Buffer.from(text)), /cut.off|truncated|incomplete/i],
  'a cut-off gzip file': [() => firstHalf(zlib.gzipSync(text)), /cut.off|truncated|incomplete/i],
  'an HTML login page': [() => '\n<!DOCTYPE html><title>Sign in</title><form></form>', /HTML/],
  'a HAR file': [() => JSON.stringify({ log: { version: '1.2', creator: { name: 'WebInspector' }, entries: [] } }), /HAR/],
  'a newer version': [() => edited({ version: 99, steps: { shape: 'unknown today' } }), /version\W+99/i],
  'JSON of another kind': [() => '{"name":"shop"}', /version|not a (jstrace )?trace/i],
  '200,000 nested brackets': [() => NESTED, /nest/i],
  'nested brackets inside a trace': [() => text.replace('{', `{"extra":${NESTED},`), /nest/i],
  'a gzip bomb': [gzipBomb, /\d\s?[MG]i?B/],
};

for (const [kind, [content, cause]] of Object.entries(REFUSED)) {
  test(`${kind} is refused by every command`, async () => {
    const folder = scratchFolder();
    const bytes = Buffer.from(content());
    fs.writeFileSync(path.join(folder, 'upload.json'), bytes);
    for (const command of [['replay'], ['reduce'], ['export', '--format', 'playwright', '-o', 'bug.spec.ts']]) {
      const { stderr } = await jstrace([...command, 'upload.json'], { cwd: folder, exit: 2, limitMs: REFUSAL_LIMIT_MS });
      assert.match(stderr, /upload\.json/);
      assert.match(stderr, cause);
    }
    assert.deepEqual(fs.readdirSync(folder), ['upload.json']);
    assert.ok(fs.readFileSync(path.join(folder, 'upload.json')).equals(bytes), 'the input was changed');
  });
}

test('a missing file and a folder are named', async () => {
  const folder = scratchFolder();
  fs.mkdirSync(path.join(folder, 'downloads'));
  for (const name of ['absent.json', 'downloads']) {
    const { stderr } = await jstrace(['replay', name], { cwd: folder, exit: 2 });
    assert.ok(stderr.includes(name), stderr);
  }
});

const RESAVED = {
  'with a byte-order mark': [() => `\ufeff${text}`],
  'as UTF-16, little-endian': [() => Buffer.from(`\ufeff${text}`, 'utf16le')],
  'as UTF-16, big-endian': [() => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  'with CRLF': [() => `${JSON.stringify(JSON.parse(text), null, 2)}\n`.replaceAll('\n', '\r\n')],
  'with its keys in another order': [() => JSON.stringify(JSON.parse(text, reverseKeys))],
  'gzipped': [() => zlib.gzipSync(text), 'trace.json.gz'],
  'gzipped under a plain name': [() => zlib.gzipSync(text)],
  'with spaces and accents in its name': [() => text, 'Zoë’s café visit (1) #2 100%.json'],
};

for (const [how, [content, name]] of Object.entries(RESAVED)) {
  test(`a trace ${how} gives the same result`, async () => {
    plainReport ??= await replaySaved(text);
    assert.deepEqual(await replaySaved(content(), name), plainReport);
  });
}

function replaySaved(content, name = 'trace.json') {
  const file = path.join(scratchFolder(), name);
  fs.writeFileSync(file, content);
  return report(['replay', file]);
}

function reverseKeys(_, value) {
  return value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
}

/** A sound gzip file of 2 GiB of spaces. One flushed block is repeated, as compressing it all would be slow. */
function gzipBomb() {
  const COUNT = 2048;
  const spaces = Buffer.alloc(1 << 20, ' ');
  const block = zlib.deflateRawSync(spaces, { finishFlush: zlib.constants.Z_FULL_FLUSH });
  const blocks = Array(COUNT).fill(block);
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(blocks.reduce((checksum) => zlib.crc32(spaces, checksum), 0));
  trailer.writeUInt32LE(COUNT * spaces.length, 4);
  const header = zlib.gzipSync('').subarray(0, 10);
  return Buffer.concat([header, ...blocks, zlib.deflateRawSync(''), trailer]);
}
