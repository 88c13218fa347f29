import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Widen</button><div style="width: 100px; height: 10px"></div>',
  script: () => {
    new ResizeObserver(([entry]) => note(entry.contentRect.width)).observe($('div'));
    $('button').onclick = () => ($('div').style.width = `${$('div').offsetWidth + 50}px`);
  },
  async act(page) {
    await noted(page, 1);
    await click(page, 'Widen');
    await noted(page, 2);
    await click(page, 'Widen');
  },
  expected: ['100', '150', '200'],
};
