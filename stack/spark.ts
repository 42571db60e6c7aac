import { chmod, mkdir, readdir, writeFile } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { installed, mavenInstall, pipInstall } from './install.js';
import { freePort } from './ports.js';
import { STACK, startServer, waitFor } from './servers.js';

const SPARK_VERSION = '4.1.1';
const WORKERS = ['worker1', 'worker2'];
const WORK = join(STACK, 'spark');

/** Spark's home and its Avro jar. The Python package is a whole Spark. */
export async function installSpark(): Promise<{ home: string; avro: string }> {
  const avro = await installed(`spark-avro-${SPARK_VERSION}`, (folder) =>
    mavenInstall(folder, [`org.apache.spark:spark-avro_2.13:${SPARK_VERSION}`], { transitive: false }),
  );
  const spark = await installed(`spark-${SPARK_VERSION}`, async (folder) => {
    await pipInstall(folder, '--no-deps', `pyspark==${SPARK_VERSION}`);
    const bin = join(folder, 'pyspark/bin');
    for (const name of await readdir(bin)) await chmod(join(bin, name), 0o755);
  });
  return { home: join(spark, 'pyspark'), avro: join(avro, `spark-avro_2.13-${SPARK_VERSION}.jar`) };
}

const SETTINGS = {
  'spark.driver.host': '127.0.0.1',
  'spark.driver.bindAddress': '127.0.0.1',
  'spark.executor.memory': '1g',
  'spark.connect.grpc.binding.address': '127.0.0.1',
  'spark.master.rest.enabled': 'false',
  'spark.sql.shuffle.partitions': '2',
  'spark.sql.catalogImplementation': 'in-memory',
  // Every task is as near to its data on one worker as on the other.
  'spark.locality.wait': '0',
  'spark.ui.showConsoleProgress': 'false',
};

/** Starts a master, two workers and the Connect server, and returns the variables that lead to them. */
export async function startSpark(): Promise<Record<string, string>> {
  const { home, avro } = await installSpark();
  await mkdir(WORK, { recursive: true });
  await writeFile(
    join(WORK, 'spark-defaults.conf'),
    Object.entries(SETTINGS)
      .map((pair) => `${pair.join(' ')}\n`)
      .join(''),
  );
  const env = {
    SPARK_HOME: home,
    SPARK_CONF_DIR: WORK,
    SPARK_LOCAL_DIRS: WORK,
    SPARK_LOCAL_IP: '127.0.0.1',
    // Executors run jobs with the Node that started the stack.
    PATH: [dirname(process.execPath), process.env.PATH].join(delimiter),
  };
  async function startDaemon(name: string, mainClass: string, port: number, args: string[]): Promise<void> {
    const listen = ['--host', '127.0.0.1', '--port', String(port), '--webui-port', String(await freePort())];
    await startServer({
      name,
      program: join(home, 'bin/spark-class'),
      args: [`org.apache.spark.deploy.${mainClass}`, ...listen, ...args],
      env: { ...env, SPARK_DAEMON_MEMORY: '256m', SPARK_DAEMON_JAVA_OPTS: '-XX:TieredStopAtLevel=1' },
      port,
    });
  }

  const [masterPort, port, ui] = [await freePort(), await freePort(), await freePort()];
  const master = `spark://127.0.0.1:${masterPort}`;
  await startDaemon('master', 'master.Master', masterPort, []);
  await Promise.all(
    WORKERS.map(async (name) =>
      startDaemon(name, 'worker.Worker', await freePort(), [
        '--cores',
        '1',
        '--memory',
        '1g',
        '--work-dir',
        join(WORK, name),
        master,
      ]),
    ),
  );
  const args = [
    '--master',
    master,
    '--jars',
    avro,
    '--conf',
    `spark.connect.grpc.binding.port=${port}`,
    '--conf',
    `spark.ui.port=${ui}`,
  ];
  const server = ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', 'spark-internal'];
  await startServer({
    name: 'connect',
    program: join(home, 'bin/spark-submit'),
    args: [...args, ...server],
    // The launcher takes the Connect server for a daemon, and ignores spark.driver.memory.
    env: { ...env, SPARK_DAEMON_MEMORY: '1500m' },
    port,
  });

  const applications = `http://127.0.0.1:${ui}/api/v1/applications`;
  const list = async (url: string): Promise<{ id: string }[]> =>
    (await fetch(url)).json() as Promise<{ id: string }[]>;
  const executors = async (): Promise<unknown[]> =>
    list(`${applications}/${(await list(applications))[0]!.id}/executors`);
  // The driver is listed among them.
  await waitFor('connect', async () => (await executors()).length > WORKERS.length);
  return {
    GRIDLAKE_SPARK: `sc://127.0.0.1:${port}`,
    STACK_SPARK_MASTER: master,
    STACK_SPARK_UI: `http://127.0.0.1:${ui}`,
  };
}
