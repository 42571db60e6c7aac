// Publishes the pages of HDFS and Spark. They have no passwords, so only requests that read are passed on.
import { createServer, type IncomingMessage, request as ask, type ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import { isLoopback } from '../services/server/guard.js';

const PATIENCE_MS = 60_000;

/** The NameNode also acts on a GET, at /fsck and /logLevel for example. At these paths it does not. */
const HDFS_READS =
  /^\/([\w-]+\.(html|js)|jmx|conf|topology|startupProgress|(static|logs|webhdfs\/v1)(\/.*)?)?$/;
/** Spark's only such paths kill jobs, and docker-compose.yml turns them off. */
const SPARK_READS = /^\//;

const SITES = [
  { host: 'namenode', port: 9870, reads: HDFS_READS },
  { host: 'spark-master', port: 8080, reads: SPARK_READS },
  { host: 'spark-connect', port: 4040, reads: SPARK_READS },
];
type Site = (typeof SITES)[number];

/** Whether the server behind can take it for no other path: it has no `..`, and nothing to decode twice. */
function isPlain(path: string): boolean {
  try {
    return !/\.\.|%/.test(decodeURIComponent(path));
  } catch {
    return false;
  }
}

function objectionTo({ method, url = '', headers }: IncomingMessage, { reads }: Site): string | undefined {
  // A web page can point a name of its own at this machine, and would then read these pages as its own.
  if (!isLoopback((headers.host ?? '').replace(/:\d*$/, '')))
    return 'This port does not answer to that host name. Use 127.0.0.1.';
  const path = url.split('?')[0]!;
  if ((method === 'GET' || method === 'HEAD') && reads.test(path) && isPlain(path)) return undefined;
  return 'This port only shows pages. To change something, use `docker compose exec`.';
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  if (response.headersSent) response.destroy();
  else response.writeHead(status, { 'content-type': 'text/plain' }).end(`${reason}\n`);
}

function passOn({ method, url: path, headers }: IncomingMessage, response: ServerResponse, site: Site): void {
  // Redirects are made from the host name. No other header, and no body, is needed to read.
  const kept = { host: headers.host, accept: headers.accept ?? '*/*' };
  const { host, port } = site;
  const asking = ask(
    { host, port, method, path, headers: kept, agent: false, timeout: PATIENCE_MS },
    (reply) => pipeline(reply, response.writeHead(reply.statusCode!, reply.headers), () => {}),
  );
  asking.on('timeout', () => asking.destroy());
  asking.on('error', () => refuse(response, 502, `${host} does not answer.`));
  response.on('close', () => asking.destroy());
  asking.end();
}

for (const site of SITES) {
  createServer((request, response) => {
    const objection = objectionTo(request, site);
    if (objection) refuse(response, 403, objection);
    else passOn(request, response, site);
  }).listen(site.port);
}
