import { render } from 'preact';
import { App } from './app.js';
import type { Payload } from './figures.js';
import { startPage } from './kit/start.js';

const { data, main } = startPage<Payload>();
main.replaceChildren();
render(<App opened={data} />, main);
