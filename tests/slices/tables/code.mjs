// Code that is no classic script of its own. Each row's write is in that code, so it is seen only if that is followed.
/* oxlint-disable no-eval -- it is what these rows are about */
export default {
  html: `<p id="served" onclick="marks.served = title" title="yes"></p>
    <script>var marks = {}; function markInline(name) { marks[name] = true; }</script>
    <script type="module">import * as stock from '/stock.js'; window.stock = stock;</script>
    <iframe id="framed" srcdoc="<script>function mark(name) { if (1 &lt; 2) parent.marks[name] = true }</script>"></iframe>
    <script>document.write('<script>function markWritten(name) { marks[name] = true }<\\/script>')</script>`,
  files: {
    '/stock.js': 'export let teas = 0, jams = 0; export const addTea = () => teas++, addJam = () => jams++;',
    '/late.js': 'export const mark = (name) => (marks[name] = true);',
  },
  rows: {
    'an inline script': () => {
      needed(() => markInline('inline'));
      decoy(() => markInline('other'));
      holds(() => marks.inline);
    },
    'modules': () => {
      needed(() => stock.addTea());
      decoy(() => stock.addJam());
      needed(async () => (await import('/late.js')).mark('imported'));
      holds(() => stock.teas === 1 && marks.imported);
    },
    'eval, direct and indirect': () => {
      let local = 0;
      needed(() => eval('local = 1'));
      decoy(() => eval('marks.evaluated = true'));
      needed(() => window.eval('marks.indirect = true'));
      holds(() => local === 1 && marks.indirect);
    },
    'Function': () => {
      const mark = new Function('name', 'marks[name] = true');
      needed(() => mark('constructed'));
      decoy(() => mark('another'));
      holds(() => marks.constructed);
    },
    'a timer with a text': () => {
      const wait = () => new Promise((resolve) => setTimeout(resolve));
      needed(() => (setTimeout('marks.timed = true'), wait()));
      decoy(() => (setTimeout('marks.late = true'), wait()));
      holds(() => marks.timed);
    },
    'a handler in served markup': () => {
      needed(() => $('#served').click());
      holds(() => marks.served === 'yes');
    },
    'a handler in markup that a script sets': (box) => {
      needed(() => (box.innerHTML = '<p onclick="marks.set = true"></p><p onclick="marks.unread = true"></p>'));
      needed(() => box.firstChild.click());
      decoy(() => box.lastChild.click());
      holds(() => marks.set);
    },
    'a handler that setAttribute sets': () => {
      needed(() => button.setAttribute('onmouseup', 'marks.attribute = true'));
      const button = needed(() => {});
      holds(() => marks.attribute);
    },
    'an inline script that a script makes': (box) => {
      const script = (text) => Object.assign(document.createElement('script'), { text });
      needed(() => box.append(script('marks.made = true')));
      decoy(() => box.append(script('marks.unmade = true')));
      needed(() => (box.appendChild(document.createElement('script')).textContent = 'marks.filled = true'));
      needed(() => box.append(document.createRange().createContextualFragment('<p><script>marks.nested = true</script>')));
      holds(() => marks.made && marks.filled && marks.nested);
    },
    'a script that document.write makes': () => {
      needed(() => markWritten('written'));
      decoy(() => markWritten('unwritten'));
      holds(() => marks.written);
    },
    'blob: and data: scripts': (box) => {
      const load = (src) => new Promise((onload) => box.append(Object.assign(document.createElement('script'), { src, onload })));
      const blob = (text) => URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
      needed(() => load(blob('marks.blob = true')));
      decoy(() => load(blob('marks.otherBlob = true')));
      needed(() => load(`data:text/javascript;base64,${btoa('marks.data = true')}`));
      needed(() => import(blob('export default marks.blobModule = true')));
      holds(() => marks.blob && marks.data && marks.blobModule);
    },
    'workers from the text of a function': () => {
      function work() {
        let factor = 1;
        onmessage = ({ data }) => postMessage(data.factor ? (factor = data.factor) : data * factor);
      }
      const source = `(${work})()`;
      const addresses = [URL.createObjectURL(new Blob([source])), `data:text/javascript,${encodeURIComponent(source)}`];
      addresses.forEach((address, index) => {
        const worker = new Worker(address);
        let deliver;
        worker.onmessage = (event) => deliver(event);
        const send = (message) => new Promise((resolve) => ((deliver = resolve), worker.postMessage(message)));
        const factor = 3 + index;
        let product;
        needed(() => send({ factor }));
        decoy(() => send(5 + index));
        needed(async () => (product = (await send(10 + index)).data));
        holds(() => product === factor * (10 + index));
      });
    },
    'srcdoc': (box) => {
      const srcdoc = '<script>parent.marks.frame = true</script>';
      needed(() => $('#framed').contentWindow.mark('framed'));
      decoy(() => $('#framed').contentWindow.mark('unframed'));
      needed(() => new Promise((onload) => box.append(Object.assign(document.createElement('iframe'), { srcdoc, onload }))));
      holds(() => marks.framed && marks.frame);
    },
  },
};
