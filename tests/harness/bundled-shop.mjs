// A buggy app that is served as a minified bundle with a source map, in several builds.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { click } from './gestures.mjs';
import { scratchFolder } from './scratch.mjs';

const esbuild = createRequire(new URL('../../recorder-js/', import.meta.url))('esbuild');

const sourcesOf = ({ isFixed, preface = '' }) => ({
  'cart.js': `${preface}export const cart = { coupon: { rate: 0.1 }, price: 0 };

export function dropCoupon() {
  cart.coupon = null;
}
`,
  'total.js': `import { cart } from './cart.js';

export function showTotal() {
  ${isFixed ? 'if (cart.coupon === null) return;' : ''}
  const { coupon } = cart;
  if (coupon === null) {
    console.info('no coupon');
  }
  document.title = cart.price * (1 - coupon.rate);
}
`,
  'main.js': `import { cart, dropCoupon } from './cart.js';
import { showTotal } from './total.js';

fetch('/price').then((answer) => answer.json()).then((price) => (cart.price = price));
document.querySelector('#drop')?.addEventListener('click', dropCoupon);
document.querySelector('#pay').addEventListener('click', showTotal);
`,
});

/** Returns the app, with `dist`, the folder of its build. `map` replaces the published map; `null` publishes none. */
export function bundledShop({ map, hasDropButton = true, role, ...release } = {}) {
  const folder = scratchFolder('build');
  fs.mkdirSync(path.join(folder, 'src'));
  for (const [name, text] of Object.entries(sourcesOf(release))) fs.writeFileSync(path.join(folder, 'src', name), text);
  const dist = path.join(folder, 'dist');
  esbuild.buildSync({ entryPoints: [path.join(folder, 'src/main.js')], outdir: dist, bundle: true, minify: true, sourcemap: true });
  const [script, ownMap] = ['main.js', 'main.js.map'].map((name) => fs.readFileSync(path.join(dist, name), 'utf8'));
  return {
    dist,
    html: `<button>Help</button> ${hasDropButton ? '<button id="drop">Drop coupon</button>' : ''} <button id="pay" ${role ? `role="${role}"` : ''}>Pay</button>
      <script src="/dist/main.js"></script>`,
    files: { '/dist/main.js': script, ...(map !== null && { '/dist/main.js.map': map ?? ownMap }) },
    backend: () => ({ 'GET /price': () => 40 }),
    act: (page) => click(page, 'Help', 'Pay', 'Drop coupon', 'Help', 'Pay'),
    error: "reading 'rate'",
  };
}
