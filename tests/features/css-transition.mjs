// The second button is there only once the transition has ended.
import { click } from '../harness/gestures.mjs';

export default {
  html: `<style>aside { width: 0; height: 40px; transition: width 80ms } aside.open { width: 200px }</style>
    <button id="open">Open</button><aside><button id="inside" hidden>Inside</button></aside>`,
  script: () => {
    $('#open').onclick = () => $('aside').classList.add('open');
    $('aside').ontransitionend = (event) => {
      note('ended', event.propertyName, event.elapsedTime);
      $('#inside').hidden = false;
    };
    $('#inside').onclick = () => note('width', $('aside').offsetWidth);
  },
  act: (page) => click(page, 'Open', 'Inside'),
  expected: ['ended width 0.08', 'width 200'],
};
