// Wrappers, tables and one-call arrows hand the event on. A helper that is given the event does not.
export default {
  html: `<p id="tools"><button data-tool="cut">Cut</button><button data-tool="glue">Glue</button></p>
    <input id="find"><button id="inline" onclick="fromMarkup(1)">A</button><button id="forward">B</button>
    <button id="odd:&quot;id">C</button><div id="host"></div><p id="made"></p>`,
  script: () => {
    const debounce = (act) => {
      let timer;
      return (...given) => {
        clearTimeout(timer);
        timer = setTimeout(() => act(...given), 200);
      };
    };
    const sizeOf = (event) => (event.shiftKey ? 2 : 1);
    const tools = { cut: (event) => sizeOf(event), glue() {} };
    $('#tools').addEventListener('click', function route(event) {
      tools[event.target.dataset.tool]?.(event);
    });
    $('#find').addEventListener('input', debounce(function search() {}));
    window.fromMarkup = function () {};
    function remove() {}
    $('#forward').onclick = () => remove(3);
    $('[id^=odd]').addEventListener('dblclick', { handleEvent() {} });
    const gone = () => {};
    $('#forward').addEventListener('keyup', gone);
    $('#forward').removeEventListener('keyup', gone);
    const root = $('#host').attachShadow({ mode: 'open' });
    root.innerHTML = '<select id="inner"></select>';
    root.firstChild.addEventListener('change', async function choose() {});
    function delegate(type, selector, act) {
      document.addEventListener(type, (event) => {
        const found = event.target.closest(selector);
        if (found) act.call(found, event);
      });
    }
    delegate('mouseover', '#made', function explain() {});
    $('#made').addEventListener('shop:sold', function sold() {});
  },
  expected: [
    'button[data-tool="cut"] click cut',
    'button[data-tool="glue"] click glue',
    '#find input search',
    '#inline click fromMarkup',
    '#forward click remove',
    '#odd\\:\\"id dblclick handleEvent',
    '#inner change choose',
    '#made mouseover explain',
    '#made shop:sold sold',
  ],
};
