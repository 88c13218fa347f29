// `make bench-handlers`: the whole command, on pages of 4,500 elements: 500 rows of nine, with three handlers a row.
import assert from 'node:assert/strict';
import { bundle, library } from '../harness/bundles.mjs';
import { report } from '../harness/commands.mjs';
import { serve } from '../harness/site.mjs';

const ROWS = 500;
const RUNS = 3;
const rows = (cells) => Array.from({ length: ROWS }, (_, row) => `<tr id="row-${row}">${cells(row)}</tr>`).join('');
const cells = (row, [drop, edit, hint] = ['', '', '']) =>
  `<td><a class="name" ${hint}>Row ${row}</a></td><td><input class="note" ${edit}></td>
   <td><button class="drop" ${drop}><b>Drop</b></button></td><td></td>`;
const HANDLERS = 'function drop() { note(1); note(2); } function edit() { note(3); note(4); } function hint() { note(5); note(6); }';
const jquery = (binding) => ({
  html: `<table id="rows">${rows(cells)}</table><script src="/one.js"></script><script src="/two.js"></script>`,
  files: { '/one.js': library('jquery/dist/jquery.min.js'), '/two.js': `${HANDLERS}\n${binding}` },
});
const BINDINGS = ['click: drop', 'event: { keyup: edit }', 'event: { mouseover: hint }'].map((it) => `data-bind="${it}"`);

const PAGES = {
  'jQuery, delegated': jquery("$('#rows').on('click', '.drop', drop).on('keyup', '.note', edit).on('mouseover', '.name', hint);"),
  'jQuery, on each element': jquery("$('.drop').on('click', drop); $('.note').on('keyup', edit); $('.name').on('mouseover', hint);"),
  Knockout: {
    html: `<table id="rows">${rows((row) => cells(row, BINDINGS))}</table><script src="/one.js"></script><script src="/two.js"></script>`,
    files: {
      '/one.js': library('knockout/build/output/knockout-latest.js'),
      '/two.js': `${HANDLERS}\nko.applyBindings({ drop, edit, hint });`,
    },
  },
  'React, minified, with a map': {
    html: '<div id="root"></div><script src="/bundle.js"></script>',
    files: bundle(
      `import { createRoot } from 'react-dom/client';
      ${HANDLERS}
      const Row = ({ row }) => <tr id={'row-' + row}><td><a className="name" onMouseOver={hint}>Row {row}</a></td>
        <td><input className="note" onKeyUp={edit} /></td>
        <td><button className="drop" onClick={() => drop(row)}><b>Drop</b></button></td><td /></tr>;
      const all = Array.from({ length: ${ROWS} }, (_, row) => <Row key={row} row={row} />);
      createRoot(document.getElementById('root')).render(<table id="rows"><tbody>{all}</tbody></table>);`,
      { sourcemap: true },
    ),
  },
};

console.log('| Page | Seconds, median | Least to most |\n|---|---|---|');
for (const [name, app] of Object.entries(PAGES)) {
  const site = await serve(app);
  const seconds = [];
  for (let run = 0; run < RUNS; run += 1) {
    const began = performance.now();
    const { handlers } = await report(['handlers', site.url]);
    seconds.push((performance.now() - began) / 1000);
    const own = handlers.filter(({ source }) => source.file !== 'note.js');
    assert.deepEqual(own.map(({ selector, name }) => `${selector} ${name}`), ['.name hint', '.note edit', '.drop drop']);
  }
  site.close();
  const [least, median, most] = seconds.toSorted((one, other) => one - other).map((value) => value.toFixed(1));
  console.log(`| ${name} | ${median} | ${least} to ${most} |`);
}
