import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Connect</button>',
  backend: () => ({ socket: (socket) => socket.on('message', (bytes) => socket.send(Buffer.from(bytes.toReversed()))) }),
  script: () => {
    $('button').onclick = () => {
      const socket = new WebSocket(`ws://${location.host}/bytes`);
      socket.onopen = () => socket.send(new Uint8Array([0, 128, 255]));
      socket.onmessage = async ({ data }) => {
        if (!(data instanceof Blob)) return note(data.constructor.name, new Uint8Array(data));
        note('Blob', new Uint8Array(await data.arrayBuffer()));
        socket.binaryType = 'arraybuffer';
        socket.send(data);
      };
    };
  },
  act: (page) => click(page, 'Connect'),
  expected: ['Blob 255,128,0', 'ArrayBuffer 0,128,255'],
};
