// Times `jstrace deps` on generated apps. The larger is about the size of all the paper's 21 programs together.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { median, printHead, printRow } from '../bench/table.ts';

const RUNS = 5;
const WIDGET_COUNTS = [36, 360];

const markupOf = (n: number): string => `<section id="widget${n}"><input id="name${n}"><ul id="list${n}"></ul>
  <button id="add${n}">Add</button><button id="undo${n}">Undo</button><p id="total${n}"></p></section>`;

/** Each has its own state, uses functions that all share, and reads the widget before it. */
const scriptOf = (n: number): string => `class Basket${n} {
  constructor() {
    this.lines = [];
    this.history = [];
  }
  add(name, cents) {
    const known = this.lines.find((line) => line.name === name);
    if (known) {
      known.count += 1;
    } else {
      this.lines.push({ name, cents, count: 1 });
    }
    this.history.push(name);
  }
  undo() {
    const name = this.history.pop();
    this.lines = this.lines.filter((line) => line.name !== name);
  }
  get total() {
    let sum = 0;
    for (const line of this.lines) {
      sum += line.cents * line.count;
    }
    return sum;
  }
}
const basket${n} = new Basket${n}();
let saving${n} = 0;
function draw${n}() {
  const rows = basket${n}.lines.map((line) => {
    const row = document.createElement('li');
    row.textContent = line.name + ': ' + money(line.cents * line.count);
    return row;
  });
  byId('list${n}').replaceChildren(...rows);
  byId('total${n}').textContent = money(basket${n}.total + basket${Math.max(0, n - 1)}.total);
}
byId('add${n}').addEventListener('click', () => {
  const name = byId('name${n}').value.trim();
  if (name === '') {
    return;
  }
  basket${n}.add(name, name.length * 100);
  draw${n}();
  clearTimeout(saving${n});
  saving${n} = setTimeout(() => save('basket${n}', basket${n}.lines), 500);
});
byId('undo${n}').onclick = function () {
  basket${n}.undo();
  draw${n}();
};
`;

const SHARED = `const byId = (id) => document.getElementById(id);
const money = (cents) => '$' + (cents / 100).toFixed(2);
const save = (key, value) => localStorage.setItem(key, JSON.stringify(value));
`;

printHead('Lines', 'Dependences', 'Seconds, median', 'Least to most', 'Lines a second');
for (const count of WIDGET_COUNTS) {
  const numbers = Array.from({ length: count }, (_, n) => n);
  const script = SHARED + numbers.map(scriptOf).join('');
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'deps-rate-'));
  fs.writeFileSync(path.join(folder, 'app.js'), script);
  fs.writeFileSync(
    path.join(folder, 'index.html'),
    `${numbers.map(markupOf).join('\n')}<script src="app.js"></script>`,
  );
  let found = 0;
  const seconds = Array.from({ length: RUNS }, () => {
    const began = performance.now();
    const output = execFileSync(process.env['JSTRACE'] ?? 'jstrace', ['deps', folder, '--json'], {
      maxBuffer: 1 << 28,
    });
    const took = (performance.now() - began) / 1000;
    const { dependencies, notes } = JSON.parse(output.toString()) as { dependencies: unknown[]; notes: string[] };
    if (notes.length > 0) throw new Error(`The analysis was not complete: ${notes.join(' ')}`);
    found = dependencies.length;
    return took;
  });
  fs.rmSync(folder, { recursive: true });
  const lines = script.split('\n').length - 1;
  const range = `${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)}`;
  printRow(lines, found, median(seconds).toFixed(2), range, Math.round(lines / median(seconds)));
}
