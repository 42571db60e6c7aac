import { installed, pipInstall } from './install.js';

const CLIENTS = ['electricitymaps==0.0.1', 'prometheus_client==0.27.0'];

/** A folder for PYTHONPATH, with Electricity Maps' own SDK and Prometheus' own parser. */
export const installClients = (): Promise<string> =>
  installed(CLIENTS.join('-').replaceAll('==', '-'), (folder) => pipInstall(folder, ...CLIENTS));
