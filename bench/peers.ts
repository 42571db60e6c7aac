import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Command, THREADS } from './command.js';
import type { Workspace } from './workspace.js';

const SCRIPTS = fileURLToPath(new URL('../../bench/peers/', import.meta.url));
const REQUIREMENTS = join(SCRIPTS, 'requirements.txt');

export const PINS: Record<string, string> = Object.fromEntries(
  Array.from(readFileSync(REQUIREMENTS, 'utf8').matchAll(/^(\w+).*==(.+)$/gm), ([, name, version]) => [
    name!,
    version!,
  ]),
);

/** The command that runs a script of bench/peers. */
export type Peer = (script: string, ...args: string[]) => Command;

/** Installs the pinned peers, the first time. */
export async function installPeers(workspace: Workspace): Promise<Peer> {
  const pythonIn = (venv: string): string => join(venv, 'bin', 'python');
  const venv = await workspace.cached('peers', readFileSync(REQUIREMENTS, 'utf8'), async (folder) => {
    await workspace.execute({ program: 'python3', args: ['-m', 'venv', folder] });
    await workspace.execute({
      program: pythonIn(folder),
      args: ['-m', 'pip', 'install', '-r', REQUIREMENTS],
    });
  });
  const env = {
    BENCH_THREADS: String(THREADS),
    POLARS_MAX_THREADS: String(THREADS),
    PYSPARK_PYTHON: pythonIn(venv),
    PYTHONUTF8: '1',
    SPARK_LOCAL_IP: '127.0.0.1',
  };
  return (script, ...args) => ({ program: pythonIn(venv), args: [join(SCRIPTS, script), ...args], env });
}

/** PySpark comes without Avro. The jar is fetched beforehand, so that no timed run resolves packages. */
export async function sparkAvroJar(workspace: Workspace): Promise<string> {
  const artifact = `org.apache.spark:spark-avro_2.13:${PINS.pyspark}`;
  const folder = await workspace.cached('spark-avro', artifact, (folder) =>
    workspace.execute({
      program: 'mvn',
      args: ['-q', '-B', 'dependency:copy', `-Dartifact=${artifact}`, `-DoutputDirectory=${folder}`],
    }),
  );
  return join(folder, `spark-avro_2.13-${PINS.pyspark}.jar`);
}
