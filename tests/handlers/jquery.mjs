// Nothing in its address says that `one.js` is a library.
import { library } from '../harness/bundles.mjs';

export default {
  html: `<ul id="list"><li><button class="drop"><b>Drop</b></button></li><li><button class="drop">Drop</button></li></ul>
    <p><span class="hint">Hint</span> <button id="greet" disabled>Greet</button> <input id="find"></p><script src="/one.js"></script>`,
  files: { '/one.js': library('jquery/dist/jquery.min.js') },
  script: () => {
    const rowOf = (event) => $(event.target).closest('li');
    const shelf = {
      dropRow(event) {
        rowOf(event).remove();
      },
    };
    $('#list').on('click', '.drop', $.proxy(shelf, 'dropRow'));
    $(document).on('mouseenter', '.hint', function showHint() {});
    $('#greet').one('click', function greetOnce() {});
    $('#find').on('input.old', function removed() {}).off('.old');
    $(document).on('keydown', function shortcuts() {});
  },
  expected: ['html keydown shortcuts', '.drop click dropRow', '.hint mouseenter showHint', '#greet click greetOnce'],
};
