import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cacheFolder } from '../services/base/cache-folder.js';
import { codeOf, GridlakeError } from '../services/base/errors.js';

const CACHE = cacheFolder('stack');

/** In tests, many JVMs share the cores for a few minutes. The second compiler and G1 would take much of that. */
export const BRIEF_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

/** Runs a tool to its end, and shows its output only if it fails. */
export async function runTool(
  program: string,
  args: string[],
  env?: Record<string, string>,
): Promise<string> {
  try {
    return (await promisify(execFile)(program, args, { env: { ...process.env, ...env }, maxBuffer: 1 << 26 }))
      .stdout;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') {
      throw new GridlakeError(`${program} is not on the PATH`, {
        fix: 'the local stack needs Java 17, Maven, Python 3 with pip, and micromamba or mongod',
      });
    }
    const { stdout = '', stderr = '' } = error as { stdout?: string; stderr?: string };
    throw new GridlakeError(`${program} failed:\n${(stdout + stderr).slice(-3000)}`);
  }
}

/** A folder of the cache, filled the first time. Its name must hold the version. */
export async function installed(name: string, fill: (folder: string) => Promise<unknown>): Promise<string> {
  const folder = join(CACHE, name);
  if (existsSync(folder)) return folder;
  console.error(`Installing ${name}…`);
  await mkdir(CACHE, { recursive: true });
  const draft = await mkdtemp(join(CACHE, 'draft-'));
  try {
    await fill(draft);
    await rename(draft, folder);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  return folder;
}

export const pipInstall = (folder: string, ...args: string[]): Promise<string> =>
  runTool('python3', ['-m', 'pip', 'install', '--quiet', '--no-compile', '--target', folder, ...args]);

/** Copies `group:name:version[:type[:classifier]]` artifacts into the folder, with or without what they depend on. */
export async function mavenInstall(
  folder: string,
  artifacts: string[],
  { transitive }: { transitive: boolean },
): Promise<void> {
  const tags = ['groupId', 'artifactId', 'version', 'type', 'classifier'];
  const elements = (coordinates: string): string =>
    coordinates
      .split(':')
      .map((value, index) => `<${tags[index]}>${value}</${tags[index]}>`)
      .join('');
  const dependencies = artifacts.map((artifact) => `<dependency>${elements(artifact)}</dependency>`).join('');
  const pom = join(folder, 'pom.xml');
  await writeFile(
    pom,
    `<project><modelVersion>4.0.0</modelVersion>${elements('gridlake:stack:1')}<dependencies>${dependencies}</dependencies></project>`,
  );
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies';
  await runTool(
    'mvn',
    ['-q', '-B', '-f', pom, goal, `-DoutputDirectory=${folder}`, `-DexcludeTransitive=${!transitive}`],
    { MAVEN_OPTS: `${process.env.MAVEN_OPTS ?? ''} ${BRIEF_JVM}` },
  );
  await rm(pom);
  await rm(join(folder, 'target'), { recursive: true, force: true });
}
