// What each image holds, put together from packages, since no image can be had without a Docker engine.
import { chmod, readdir, realpath, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readFileSync } from 'node:fs';
import { hadoopSite, installHadoop } from '../hdfs.js';
import { BRIEF_JVM, installed, runTool } from '../install.js';
import { installMongod } from '../mongo.js';
import { installSpark } from '../spark.js';
import { readServices, type Service } from './project.js';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));

export interface Image {
  user: [name: string, uid: number];
  workdir: string;
  env?: Record<string, string>;
  /** By the path in the container: what is mounted there, what it links to, and what is written there. */
  mounts: Record<string, string>;
  links?: Record<string, string>;
  files?: Record<string, string>;
  /** Folders that belong to the user. */
  owned?: string[];
  /** What stands before the service's command. */
  entrypoint?: string[];
}

/** The folder of a package from the registry. Of its dependencies, `replaced` gives others, or none. */
async function npmPackage(
  name: string,
  version: string,
  replaced: Record<string, string | undefined> = {},
): Promise<string> {
  const folder = await installed(`${name}-${version}-package`, async (draft) => {
    const tarball = (
      await runTool('npm', ['pack', '--silent', '--pack-destination', draft, `${name}@${version}`])
    ).trim();
    await runTool('tar', ['-xzf', join(draft, tarball), '-C', draft]);
    const file = join(draft, 'package/package.json');
    const { dependencies, type } = JSON.parse(readFileSync(file, 'utf8')) as {
      dependencies?: object;
      type?: string;
    };
    if (!dependencies) return;
    await writeFile(
      file,
      JSON.stringify({ name, version, type, dependencies: { ...dependencies, ...replaced } }),
    );
    await runTool('npm', [
      'install',
      '--prefix',
      dirname(file),
      '--ignore-scripts',
      '--legacy-peer-deps',
      '--no-audit',
    ]);
  });
  return join(folder, 'package');
}

/** The Node of the Dockerfile. */
async function node(): Promise<Record<string, string>> {
  const version = /^FROM node:([\d.]+)/m.exec(readFileSync(join(ROOT, 'Dockerfile'), 'utf8'))![1]!;
  const name = `node-linux-${process.arch}`;
  return { '/opt/bin/node': join(await npmPackage(name, version), 'bin/node') };
}

const which = async (program: string): Promise<string> =>
  realpath((await runTool('sh', ['-c', 'command -v "$0"', program])).trim());

const java = async (): Promise<Pick<Image, 'mounts' | 'env'>> => {
  const home = dirname(dirname(await which('java')));
  return { mounts: home.startsWith('/usr/') ? {} : { [home]: home }, env: { JAVA_HOME: home } };
};

// The real entry point writes the CORE-SITE.XML_* variables into files, and formats a NameNode that has no folder.
const HDFS = `#!/bin/bash
run() { "$JAVA_HOME/bin/java" -Xmx"$HADOOP_HEAPSIZE_MAX" ${BRIEF_JVM} --add-opens=java.base/java.lang=ALL-UNNAMED \\
  -cp '/opt/hadoop/etc:/opt/hadoop/jars/*' "org.apache.hadoop.hdfs.server.$1" "\${@:2}"; }
if [ "$1" = datanode ]; then run datanode.DataNode; exit; fi
[ -d "$ENSURE_NAMENODE_DIR" ] || run namenode.NameNode -format -nonInteractive
run namenode.NameNode
`;

async function hadoop({ environment = {} }: Service): Promise<Image> {
  const [jars, { mounts, env }] = [await installHadoop(), await java()];
  await chmod(jars, 0o755);
  const site = (prefix: string) =>
    hadoopSite(
      Object.fromEntries(
        Object.entries(environment).flatMap(([name, value]) =>
          name.startsWith(prefix) ? [[name.slice(prefix.length), value]] : [],
        ),
      ),
    );
  return {
    user: ['hadoop', 1000],
    workdir: '/opt/hadoop',
    env,
    mounts: { ...mounts, '/opt/hadoop/jars': jars },
    files: {
      '/opt/bin/hdfs': HDFS,
      '/opt/hadoop/etc/core-site.xml': site('CORE-SITE.XML_'),
      '/opt/hadoop/etc/hdfs-site.xml': site('HDFS-SITE.XML_'),
    },
  };
}

async function spark(): Promise<Image> {
  const [{ home, avro }, { mounts, env }] = [await installSpark(), await java()];
  const jars = (await readdir(join(home, 'jars'))).map((jar): [string, string] => [
    `/opt/spark/jars/${jar}`,
    `/opt/jars/${jar}`,
  ]);
  return {
    user: ['spark', 185],
    workdir: '/opt/spark/work-dir',
    env: { ...env, SPARK_HOME: '/opt/spark', JAVA_TOOL_OPTIONS: BRIEF_JVM },
    mounts: {
      ...mounts,
      ...(await node()),
      '/opt/spark/bin': join(home, 'bin'),
      '/opt/jars': join(home, 'jars'),
      [`/opt/spark/jars/${basename(avro)}`]: avro,
    },
    links: Object.fromEntries(jars),
    owned: ['/opt/spark', '/opt/spark/work-dir'],
  };
}

async function gridlake(): Promise<Image> {
  const copied = ['package.json', 'node_modules', 'dist', 'nifi-flows', 'docker/gridlake.sh'].map(
    (name): [string, string] => [`/app/${name}`, join(ROOT, name)],
  );
  return {
    user: ['node', 1000],
    workdir: '/var/lib/gridlake',
    mounts: { ...(await node()), ...Object.fromEntries(copied) },
    links: { '/opt/bin/gridlake': '/app/docker/gridlake.sh' },
  };
}

// The real entry point makes the root user on a server that only it can reach, and then starts the public one.
const MONGO_ENTRYPOINT = `#!/bin/bash
set -e
if [ ! -e /data/db/WiredTiger ]; then
  mongod --bind_ip 127.0.0.1 --fork --logpath /tmp/first.log
  node -e "const { MONGO_INITDB_ROOT_USERNAME: createUser, MONGO_INITDB_ROOT_PASSWORD_FILE: file } = process.env;
    const pwd = fs.readFileSync(file, 'utf8');
    const client = new (require('/app/node_modules/mongodb').MongoClient)('mongodb://127.0.0.1/admin');
    client.db().command({ createUser, pwd, roles: ['root'] }).finally(() => client.close());"
  mongod --shutdown
fi
exec "$@" --auth --bind_ip_all
`;

const mongo = async (): Promise<Image> => ({
  user: ['mongodb', 999],
  workdir: '/',
  mounts: {
    ...(await node()),
    // Its libraries are beside its bin folder.
    '/opt/mongo': join(await which(await installMongod()), '../..'),
    '/app/node_modules': join(ROOT, 'node_modules'),
  },
  links: { '/opt/bin/mongod': '/opt/mongo/bin/mongod' },
  files: { '/opt/bin/entrypoint': MONGO_ENTRYPOINT },
  entrypoint: ['entrypoint'],
});

async function mongoExpress({ image }: Service): Promise<Image> {
  const folder = await npmPackage('mongo-express', /:([\d.]+)/.exec(image!)![1]!, {
    // Its own are not from the registry: one is only for building its pages, and one has a patch.
    'bootstrap-paginator': undefined,
    'mongodb-query-parser': '2.4.6',
  });
  // The image builds the pages' scripts and lists them here. The server runs without them.
  await writeFile(join(folder, 'build-assets.json'), '{}');
  return {
    user: ['node', 1000],
    workdir: '/app',
    env: {
      ME_CONFIG_MONGODB_ENABLE_ADMIN: 'true',
      ME_CONFIG_SITE_SESSIONSECRET: 'secret',
      VCAP_APP_HOST: '0.0.0.0',
    },
    mounts: { ...(await node()), '/app': folder },
  };
}

const IMAGES: [RegExp, (service: Service) => Promise<Image>][] = [
  [/hadoop:/, hadoop],
  [/^spark$/, spark],
  [/^gridlake$/, gridlake],
  [/^mongo:/, mongo],
  [/^mongo-express:/, mongoExpress],
];

/** Undefined for an image that has no stand-in: Grafana's and NiFi's. */
export const imageOf = (service: Service): ((service: Service) => Promise<Image>) | undefined =>
  IMAGES.find(([name]) => name.test(service.build?.target ?? service.image!))?.[1];

export async function installImages(): Promise<void> {
  for (const service of Object.values(readServices([join(ROOT, 'docker-compose.yml')], {})))
    await imageOf(service)?.(service);
}
