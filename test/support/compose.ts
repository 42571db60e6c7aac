import { readServices } from '../../dist/stack/compose/project.js';
import { ROOT } from './gridlake.ts';

/** The services of docker-compose.yml, with the given variables in place of a .env file. */
export const composeServices = (variables = {}) => readServices([`${ROOT}docker-compose.yml`], variables);
