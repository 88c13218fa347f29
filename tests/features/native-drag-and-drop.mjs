import { glideTo } from '../harness/gestures.mjs';

export default {
  html: `<p draggable="true" style="width: 200px">Fix the roof</p>
    <section aria-label="Done" style="width: 200px; height: 200px; margin-top: 80px; border: solid"></section>`,
  script: () => {
    $('p').ondragstart = (event) => {
      event.dataTransfer.setData('text/plain', 'card-7');
      note('dragstart');
    };
    $('p').ondragend = () => note('dragend');
    $('section').ondragover = (event) => event.preventDefault();
    $('section').ondrop = (event) => note('drop', event.dataTransfer.getData('text/plain'));
  },
  async act(page) {
    await glideTo(page, 'p');
    await page.mouse.down();
    await glideTo(page, 'section');
    await page.mouse.up();
  },
  expected: ['dragstart', 'drop card-7', 'dragend'],
};
