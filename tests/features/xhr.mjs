import { click } from '../harness/gestures.mjs';

export default {
  html: '<button>Load</button>',
  backend: () => ({ 'POST /echo': ({ body, headers }) => ({ echo: `${body} ${headers['x-shelf']}` }) }),
  script: () => {
    $('button').onclick = () => {
      const request = new XMLHttpRequest();
      request.onreadystatechange = () => request.readyState !== 3 && note('state', request.readyState);
      request.onload = () => note(request.status, request.getResponseHeader('content-type'), request.response.echo);
      request.onloadend = () => note('loadend');
      request.open('POST', '/echo');
      request.responseType = 'json';
      request.setRequestHeader('x-shelf', 'top');
      request.send('pen');
    };
  },
  act: (page) => click(page, 'Load'),
  expected: ['state 1', 'state 2', 'state 4', '200 application/json pen top', 'loadend'],
};
