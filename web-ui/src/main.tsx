import { render } from 'preact';
import { App } from './shell/app';
import './main.css';

render(<App />, document.getElementById('app')!);
