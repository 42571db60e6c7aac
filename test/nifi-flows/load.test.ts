import { once } from 'node:events';
import { createServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { FLOW } from '../../dist/nifi-flows/flow.js';
import { startFlow } from '../../dist/nifi-flows/start-flow.js';
import { ROOT, start, succeeds } from '../support/gridlake.ts';
import { selfSigned } from './certificate.ts';

const LOGIN = { username: 'admin', password: 'a&b=c d+e%123' };
const QUICK = { patienceMs: 60_000, pauseMs: 1 };

/** A mock of the calls that the loader makes, after NiFi's AccessResource, FlowResource and ProcessGroupResource. */
async function mockNifi(settings = {}) {
  const nifi = { starting: [], uploads: [], groups: [], services: 'DISABLED', flow: 'STOPPED', ...settings };
  const parts = (state) =>
    nifi.uploads.map(() => ({ component: { name: 'A part', state, validationErrors: nifi.errors } }));
  const schedule = (wanted, act) => async (request) => {
    const { id, state } = await request.json();
    if (request.headers.get('content-type') !== 'application/json') return [415, 'Unsupported'];
    if (id !== 'g1' || state !== wanted) return [400, 'Wrong id or state'];
    act();
    return [200, {}];
  };
  const routes = {
    'POST access/token': async (request) => {
      const { username, password } = Object.fromEntries(await request.formData());
      const known = username === LOGIN.username && password === LOGIN.password;
      return known ? [201, 'token'] : [400, 'The supplied username and password are not valid.'];
    },
    'GET flow/process-groups/root': () => [
      200,
      { processGroupFlow: { id: 'r1', flow: { processGroups: nifi.groups } } },
    ],
    'POST process-groups/r1/process-groups/upload': async (request) => {
      const { file, ...fields } = Object.fromEntries(await request.formData());
      nifi.uploads.push({ ...fields, file: JSON.parse(await file.text()) });
      nifi.groups.push({ id: 'g1', component: { name: fields.groupName } });
      return [201, nifi.groups.at(-1)];
    },
    'PUT flow/process-groups/g1/controller-services': schedule('ENABLED', () => {
      nifi.services = nifi.services === 'DISABLED' ? 'ENABLING' : 'ENABLED';
    }),
    'GET flow/process-groups/g1/controller-services': () => [
      200,
      { controllerServices: parts(nifi.services) },
    ],
    'PUT flow/process-groups/g1': schedule('RUNNING', () => {
      if (nifi.services === 'ENABLED' && !nifi.errors) nifi.flow = 'RUNNING';
    }),
    'GET flow/process-groups/g1': () => [
      200,
      { processGroupFlow: { flow: { processors: parts(nifi.flow) } } },
    ],
  };
  async function answer({ method, url, headers }, body) {
    const path = url.replace(/^\/nifi-api\/|\?.*/g, '');
    if (path !== 'access/token' && headers.authorization !== 'Bearer token') return [401, 'Unauthorized'];
    return routes[`${method} ${path}`](new Response(body, { headers }));
  }
  const server = createServer(selfSigned(), async (request, response) => {
    const body = await buffer(request);
    const [status, reply] = nifi.starting.shift() ?? (await answer(request, body));
    if (status === 'hang up') response.destroy();
    else response.writeHead(status).end(typeof reply === 'string' ? reply : JSON.stringify(reply));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(nifi, { ...LOGIN, url: `https://127.0.0.1:${server.address().port}` });
}

const load = ({ url, username, password }) =>
  start(process.execPath, [`${ROOT}dist/nifi-flows/load.js`], {
    env: { NIFI_URL: url, NIFI_USERNAME: username, NIFI_PASSWORD: password },
  }).ended;

test('waits for NiFi, uploads the flow beside other groups, and starts it; a second load only starts it', async () => {
  const nifi = await mockNifi({
    starting: [['hang up'], [503, ''], [409, 'The Flow Controller is initializing the Data Flow.']],
    groups: [{ id: 'g0', component: { name: 'another' } }],
  });
  await startFlow(nifi, QUICK);
  expect(nifi.flow).toBe('RUNNING');
  nifi.flow = 'STOPPED';
  await succeeds(load(nifi));
  expect(nifi.flow).toBe('RUNNING');
  expect(nifi.uploads).toEqual([
    { groupName: 'gridlake', positionX: '0', positionY: '0', clientId: 'gridlake', file: FLOW },
  ]);
});

test.each([
  ['not-the-password', 'username and password are not valid'],
  ['', 'set NIFI_USERNAME, NIFI_PASSWORD'],
])('the password %j fails at once', async (password, message) => {
  const { code, stderr } = await load({ ...(await mockNifi()), password });
  expect(code).toBe(1);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('not-the-password');
});

test.each([
  ['an unknown host name', { starting: [[200, '<h1>System Error</h1>']] }, /NIFI_WEB_PROXY_HOST/],
  ['an empty group', { groups: [{ id: 'g1', component: { name: 'gridlake' } }] }, /lacks the flow/],
  [
    'an invalid processor',
    { services: 'ENABLED', errors: ['no core-site.xml'] },
    /STOPPED: no core-site.xml/,
  ],
])('%s is reported', async (_, settings, message) => {
  await expect(startFlow(await mockNifi(settings), { patienceMs: 0 })).rejects.toThrow(message);
});
