// Pointer capture sends the moves to the thumb even after the pointer has left the track.
import { glideTo } from '../harness/gestures.mjs';

export default {
  html: `<div id="track" style="width: 400px; height: 20px; background: silver">
    <div role="slider" aria-label="Zoom" style="position: relative; width: 20px; height: 20px; background: navy"></div></div>`,
  script: () => {
    const thumb = $('[role=slider]');
    let value = 0;
    thumb.onpointerdown = (event) => thumb.setPointerCapture(event.pointerId);
    thumb.onpointermove = (event) => {
      if (!thumb.hasPointerCapture(event.pointerId)) return;
      value = Math.round((event.clientX - $('#track').offsetLeft) / 40);
      thumb.style.left = `${value * 40 - 10}px`;
    };
    thumb.onpointerup = () => note('zoom', value);
  },
  async act(page) {
    for (const point of [[0.7, 3], [0.2, 0.5]]) {
      await glideTo(page, '[role=slider]');
      await page.mouse.down();
      await glideTo(page, '#track', point);
      await page.mouse.up();
    }
  },
  expected: ['zoom 7', 'zoom 2'],
};
