import { mkdir, writeFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { BRIEF_JVM, installed, mavenInstall, runTool } from './install.js';
import { freePort } from './ports.js';
import { STACK, startServer, waitFor } from './servers.js';

export const HADOOP_VERSION = '3.4.3';
const DATANODES = ['datanode1', 'datanode2', 'datanode3'];
const CONF = join(STACK, 'hadoop');
const KEYSTORE = join(CONF, 'keystore.p12');
// It guards a throwaway key that is only for 127.0.0.1.
const KEYSTORE_PASSWORD = 'loopback';

const LOG_SETTINGS = `log4j.rootLogger=INFO,out
log4j.appender.out=org.apache.log4j.ConsoleAppender
log4j.appender.out.layout=org.apache.log4j.SimpleLayout
`;

export const installHadoop = (): Promise<string> =>
  installed(`hadoop-${HADOOP_VERSION}`, (folder) => {
    const hadoop = (name: string): string => `org.apache.hadoop:hadoop-${name}:${HADOOP_VERSION}`;
    // The web pages that the NameNode will not start without are published only in the tests jar.
    return mavenInstall(
      folder,
      [hadoop('common'), hadoop('hdfs'), hadoop('hdfs-client'), `${hadoop('hdfs')}:jar:tests`],
      { transitive: true },
    );
  });

/** The arguments for `java` to run one of Hadoop's classes on the stack's settings. */
async function hadoopArgs(mainClass: string, ...args: string[]): Promise<string[]> {
  const classPath = [CONF, join(await installHadoop(), '*')].join(delimiter);
  const quickStart = ['-Xmx384m', ...BRIEF_JVM.split(' '), `-Djava.io.tmpdir=${CONF}`];
  // Hadoop's own start script opens this too. WebHDFS needs it on Java 17.
  const opens = '--add-opens=java.base/java.lang=ALL-UNNAMED';
  return [...quickStart, opens, '-cp', classPath, `org.apache.hadoop.hdfs.${mainClass}`, ...args];
}

type Settings = Record<string, string | number | boolean>;

/** The text of one of Hadoop's files of settings. */
export function hadoopSite(settings: Settings): string {
  const escaped = (value: unknown): string => String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const properties = Object.entries(settings).map(
    ([key, value]) => `<property><name>${key}</name><value>${escaped(value)}</value></property>`,
  );
  return `<configuration>\n${properties.join('\n')}\n</configuration>\n`;
}

const writeSite = (name: string, settings: Settings): Promise<void> =>
  writeFile(join(CONF, name), hadoopSite(settings));

/** For swebhdfs. Returns the certificate that a client must trust. */
async function makeCertificate(): Promise<string> {
  const store = ['-keystore', KEYSTORE, '-storepass', KEYSTORE_PASSWORD];
  await runTool('keytool', [
    '-genkeypair',
    '-keyalg',
    'RSA',
    '-dname',
    'CN=127.0.0.1',
    '-ext',
    'san=ip:127.0.0.1',
    ...store,
  ]);
  const certificate = join(CONF, 'certificate.pem');
  await runTool('keytool', ['-exportcert', '-rfc', '-file', certificate, ...store]);
  await writeSite('ssl-server.xml', {
    'ssl.server.keystore.location': KEYSTORE,
    'ssl.server.keystore.type': 'pkcs12',
    'ssl.server.keystore.password': KEYSTORE_PASSWORD,
    'ssl.server.keystore.keypassword': KEYSTORE_PASSWORD,
  });
  return certificate;
}

async function startDataNode(name: string): Promise<void> {
  const port = await freePort();
  const settings = [
    `data.dir=${join(STACK, name)}`,
    `http.address=127.0.0.1:${port}`,
    ...(await Promise.all(
      ['address', 'ipc.address', 'https.address'].map(async (key) => `${key}=127.0.0.1:${await freePort()}`),
    )),
  ];
  const args = await hadoopArgs(
    'server.datanode.DataNode',
    ...settings.map((setting) => `-Ddfs.datanode.${setting}`),
  );
  await startServer({ name, program: 'java', args, port });
}

/** Starts a NameNode and three DataNodes, and returns the variables that lead to them. */
export async function startHdfs(): Promise<Record<string, string>> {
  const [rpc, http, https] = [await freePort(), await freePort(), await freePort()];
  await mkdir(CONF, { recursive: true });
  await writeFile(join(CONF, 'log4j.properties'), LOG_SETTINGS);
  await writeSite('core-site.xml', {
    'fs.defaultFS': `hdfs://127.0.0.1:${rpc}`,
    'hadoop.tmp.dir': join(STACK, 'namenode'),
  });
  await writeSite('hdfs-site.xml', {
    'dfs.namenode.http-address': `127.0.0.1:${http}`,
    'dfs.namenode.https-address': `127.0.0.1:${https}`,
    'dfs.http.policy': 'HTTP_AND_HTTPS',
    'dfs.datanode.hostname': '127.0.0.1',
    'dfs.namenode.safemode.extension': 0,
    // All three DataNodes are as busy as this one machine.
    'dfs.namenode.redundancy.considerLoad': false,
  });
  const [certificate] = await Promise.all([
    makeCertificate(),
    runTool('java', await hadoopArgs('server.namenode.NameNode', '-format', '-nonInteractive')),
  ]);
  await startServer({
    name: 'namenode',
    program: 'java',
    args: await hadoopArgs('server.namenode.NameNode'),
    port: rpc,
  });
  await Promise.all(DATANODES.map(startDataNode));
  await waitFor('namenode', async () => {
    const reply = await fetch(
      `http://127.0.0.1:${http}/jmx?qry=Hadoop:service=NameNode,name=FSNamesystemState`,
    );
    const [state] = ((await reply.json()) as { beans: Record<string, unknown>[] }).beans;
    const { ok } = await fetch(`http://127.0.0.1:${http}/webhdfs/v1/?op=GETFILESTATUS`);
    return ok && state?.NumLiveDataNodes === DATANODES.length && state.NumStaleStorages === 0;
  });
  return {
    GRIDLAKE_LAKE: `webhdfs://127.0.0.1:${http}/gridlake`,
    STACK_HDFS: `hdfs://127.0.0.1:${rpc}`,
    STACK_SWEBHDFS: `swebhdfs://127.0.0.1:${https}`,
    STACK_CERTIFICATE: certificate,
  };
}
