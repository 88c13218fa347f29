import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Collapse</button><div style="height: 3000px"></div><footer>End</footer>',
  script: () => {
    new IntersectionObserver(([entry]) => note('visible', entry.isIntersecting)).observe($('footer'));
    $('button').onclick = () => $('div').remove();
  },
  async act(page) {
    await noted(page, 1);
    await click(page, 'Collapse');
  },
  expected: ['visible false', 'visible true'],
};
