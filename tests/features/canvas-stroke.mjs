// The stroke is an L: a straight line between its ends would miss the corner and cross the middle.
import { glideTo } from '../harness/gestures.mjs';

export default {
  html: '<canvas aria-label="Sketch" width="200" height="200"></canvas>',
  script: () => {
    const canvas = $('canvas');
    const context = Object.assign(canvas.getContext('2d'), { lineWidth: 16, lineJoin: 'round' });
    const isInked = (x, y) => context.getImageData(x, y, 1, 1).data[3] > 0;
    canvas.onpointerdown = (event) => {
      context.moveTo(event.offsetX, event.offsetY);
      note('from', Math.round(event.offsetX), Math.round(event.offsetY));
    };
    canvas.onpointermove = (event) => event.buttons && context.lineTo(event.offsetX, event.offsetY);
    canvas.onpointerup = (event) => {
      context.stroke();
      note('to', Math.round(event.offsetX), Math.round(event.offsetY), 'corner', isInked(20, 180), 'middle', isInked(100, 100));
    };
  },
  async act(page) {
    await glideTo(page, 'canvas', [0.1, 0.1]);
    await page.mouse.down();
    await glideTo(page, 'canvas', [0.1, 0.9]);
    await glideTo(page, 'canvas', [0.9, 0.9]);
    await page.mouse.up();
  },
  expected: ['from 20 20', 'to 180 180 corner true middle false'],
};
