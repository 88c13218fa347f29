// Five buttons, and a bug that needs eight particular clicks. It is an app for `site.mjs`.
const buttons = ['install', 'add', 'arm', 'fire', 'reset'].map((id) => `<button id="${id}">${id}</button>`).join(' ');

export const EIGHT_CLICKS = {
  files: { '/': { body: `<!doctype html><meta charset="utf-8">${buttons}<p id="status"></p><script src="/app.js"></script>` } },
  script: () => {
    const byId = (id) => document.getElementById(id);
    let [count, isArmed] = [0, false];
    byId('install').onclick = () => {
      byId('fire').onclick = () => {
        if (count === 5 && isArmed) throw new Error('Fired at five');
        count = 0;
      };
    };
    byId('add').onclick = () => (byId('status').textContent = ++count);
    byId('arm').onclick = () => (isArmed = true);
    byId('reset').onclick = () => ([count, isArmed, byId('status').textContent] = [0, false, '']);
  },
};
