import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Chart</button><script type="module" src="/main.js"></script>',
  files: {
    '/main.js': `$('button').onclick = async () => note((await import('./chart.js')).draw());`,
    '/chart.js': `import { unit } from './units.js';
      note('evaluated', new URL(import.meta.url).pathname);
      export const draw = () => 3 + unit;`,
    '/units.js': 'export const unit = await Promise.resolve("kg");',
  },
  async act(page) {
    await click(page, 'Chart');
    await noted(page, 2);
    await click(page, 'Chart');
  },
  expected: ['evaluated /chart.js', '3kg', '3kg'],
};
