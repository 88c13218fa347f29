import { click } from '../harness/gestures.mjs';

export default {
  html: '<style>@media (min-width: 500px) { button { display: none } }</style><button>Menu</button>',
  script: () => {
    $('button').onclick = () => note(innerWidth, innerHeight);
  },
  record: { viewport: '390x640' },
  act: (page) => click(page, 'Menu'),
  expected: ['390 640'],
};
