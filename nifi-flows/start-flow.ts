import { setTimeout as sleep } from 'node:timers/promises';
import { FormData } from 'undici';
import { GridlakeError } from '../services/base/errors.js';
import { NifiClient, NotReady } from './client.js';
import { FLOW } from './flow.js';

interface Entity {
  id: string;
  component: { name: string; state?: string; validationErrors?: string[] };
}

interface Group {
  processGroupFlow: { id: string; flow: { processGroups: Entity[]; processors: Entity[] } };
}

const NAME = FLOW.flowContents.name;

const groupOf = async (nifi: NifiClient, id: string) =>
  (await nifi.json<Group>('GET', `flow/process-groups/${id}`)).processGroupFlow;

async function findOrUpload(nifi: NifiClient): Promise<string> {
  const root = await groupOf(nifi, 'root');
  const found = root.flow.processGroups.find(({ component }) => component.name === NAME);
  if (found) return found.id;
  const form = new FormData();
  const fields = { groupName: NAME, positionX: '0', positionY: '0', clientId: NAME };
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  form.set('file', new Blob([JSON.stringify(FLOW)], { type: 'application/json' }), `${NAME}.json`);
  return (await nifi.json<Entity>('POST', `process-groups/${root.id}/process-groups/upload`, form)).id;
}

/** NiFi accepts a request for a whole group and passes over what is not valid yet, so each part is checked. */
function requireState(entities: Entity[], state: string): void {
  if (entities.length === 0) {
    throw new GridlakeError(`NiFi has a group named ${NAME} that lacks the flow`, {
      fix: 'delete or rename it in NiFi, and load the flow again',
    });
  }
  const behind = entities
    .filter(({ component }) => component.state !== state)
    .map(
      ({ component }) =>
        `"${component.name}" is ${[component.state, ...(component.validationErrors ?? [])].join(': ')}`,
    );
  if (behind.length > 0) throw new NotReady(behind.join('; '));
}

/** Uploads the flow unless NiFi has it, and returns once all of it runs. */
export async function startFlow(
  { url, username, password }: { url: string; username: string; password: string },
  { patienceMs = 600_000, pauseMs = 2000 } = {},
): Promise<void> {
  const deadline = Date.now() + patienceMs;
  async function patiently<Result>(step: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await step();
      } catch (error) {
        if (!(error instanceof NotReady)) throw error;
        if (Date.now() > deadline)
          throw new GridlakeError(`the flow did not start: ${error.message}`, { fix: "see NiFi's log" });
        await sleep(pauseMs);
      }
    }
  }

  const nifi = new NifiClient(url);
  await patiently(() => nifi.logIn(username, password));
  const id = await patiently(() => findOrUpload(nifi));
  await patiently(async () => {
    const path = `flow/process-groups/${id}/controller-services`;
    await nifi.json('PUT', path, { id, state: 'ENABLED' });
    const own = await nifi.json<{ controllerServices: Entity[] }>(
      'GET',
      `${path}?includeAncestorGroups=false`,
    );
    requireState(own.controllerServices, 'ENABLED');
  });
  await patiently(async () => {
    await nifi.json('PUT', `flow/process-groups/${id}`, { id, state: 'RUNNING' });
    requireState((await groupOf(nifi, id)).flow.processors, 'RUNNING');
  });
}
