import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { NIFI_VERSION } from '../nifi-flows/components.js';
import { BRIEF_JVM, installed, mavenInstall, runTool } from './install.js';

const MODULES = ['mock', 'standard-processors', 'record-serialization-services'];
// A server has these in a parent NAR, so Maven leaves them out of the modules above.
const APIS = [
  'record',
  'record-serialization-service-api',
  'schema-registry-service-api',
  'ssl-context-service-api',
  'proxy-configuration-api',
  'oauth2-provider-api',
  'distributed-cache-client-service-api',
];
// Left to itself, Maven picks versions that are too old for the rest.
const PINNED = ['core', 'annotations'].map((name) => `com.fasterxml.jackson.core:jackson-${name}:2.18.1`);
const RUNNER = fileURLToPath(new URL('../../stack/RunFlow.java', import.meta.url));

export const installNifi = (): Promise<string> =>
  installed(`nifi-${NIFI_VERSION}`, (folder) =>
    mavenInstall(
      folder,
      [...[...MODULES, ...APIS].map((name) => `org.apache.nifi:nifi-${name}:${NIFI_VERSION}`), ...PINNED],
      { transitive: true },
    ),
  );

/** Runs a flow definition once on NiFi's processors, with no server. Returns the types that were stood in for, one a line. */
export async function runFlow(
  definition: string,
  parameters: Record<string, string>,
  env: Record<string, string>,
): Promise<string> {
  const quickStart = ['-Xmx768m', ...BRIEF_JVM.split(' ')];
  const settings = Object.entries(parameters).flat();
  return runTool(
    'java',
    [...quickStart, '-cp', join(await installNifi(), '*'), RUNNER, definition, ...settings],
    env,
  );
}
