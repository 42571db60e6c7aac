import { App } from './app.js';
import type { Payload } from './figures.js';
import { startPage } from './parts/start.js';

startPage((payload: Payload) => <App opened={payload} />);
