import { click, noted } from '../harness/gestures.mjs';

export default {
  html: '<button>Send</button>',
  backend: () => ({
    socket(socket) {
      let count = 0;
      socket.send('welcome');
      socket.on('message', (text) => (++count < 2 ? socket.send(`echo ${text}`) : socket.close(4001, 'enough')));
    },
  }),
  script: () => {
    const socket = new WebSocket(`ws://${location.host}/chat`, 'chat');
    socket.onopen = () => note('open', socket.protocol, socket.readyState);
    socket.addEventListener('message', (event) => note(event.data));
    socket.onclose = (event) => note('close', event.code, event.reason, event.wasClean);
    $('button').onclick = () => {
      note('send');
      socket.send('héllo');
    };
  },
  async act(page) {
    await noted(page, 2);
    await click(page, 'Send');
    await noted(page, 4);
    await click(page, 'Send');
  },
  expected: ['open chat 1', 'welcome', 'send', 'echo héllo', 'send', 'close 4001 enough true'],
};
