// Libraries from npm, as files for `site.mjs`.
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';

const ROOT = path.resolve(import.meta.dirname, '../..');

export const library = (file) => fs.readFileSync(path.join(ROOT, 'node_modules', file), 'utf8');

/** Minifies `source`, known as `app.jsx`, with its imports into `/bundle.js`. */
export function bundle(source, { sourcemap = false } = {}) {
  const { outputFiles } = buildSync({
    stdin: { contents: source, sourcefile: 'app.jsx', loader: 'jsx', resolveDir: ROOT },
    outfile: path.join(ROOT, 'bundle.js'),
    write: false,
    bundle: true,
    minify: true,
    sourcemap,
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  return Object.fromEntries(outputFiles.map((file) => [`/${path.basename(file.path)}`, file.text]));
}
