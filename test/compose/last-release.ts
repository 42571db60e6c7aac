// Runs in a container, and leaves the volumes as commit 529b219, the last release, left them when it had no .env.
// The recording is of that release's own stack, after one run on the mirror and on two hours of PT at 170 g/kWh.
// Only the chart library is cut out of its report.
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { brotliDecompressSync } from 'node:zlib';
import { BSON, MongoClient } from 'mongodb';

const { hdfs, results, collections } = BSON.deserialize(
  brotliDecompressSync(readFileSync('/last-release.bson.br')),
  { promoteBuffers: true },
);

// Not with fetch, which fails on the "100 Continue" that a DataNode sends unasked.
async function send(method, url, body) {
  const [reply] = await once(request(url, { method, agent: false }).end(body), 'response');
  const answer = await text(reply);
  if (reply.statusCode >= 400) throw new Error(answer);
  return reply.headers.location;
}

const onHdfs = (path, op) => `http://namenode:9870/webhdfs/v1${path}?user.name=hadoop&op=${op}`;

function empty(folder) {
  for (const name of readdirSync(folder)) rmSync(join(folder, name), { recursive: true });
}

await send('DELETE', onHdfs('/gridlake', 'DELETE&recursive=true'));
for (const [path, bytes] of Object.entries(hdfs))
  await send('PUT', await send('PUT', onHdfs(path, 'CREATE')), bytes);

empty('/var/lib/gridlake');
for (const [path, bytes] of Object.entries(results)) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
}

const auth = { username: 'root', password: readFileSync('/passwords/MONGO_ROOT_PASSWORD', 'utf8') };
const client = new MongoClient('mongodb://mongo/gridlake?authSource=admin', { auth });
const database = client.db();
await database.dropDatabase();
for (const [name, { options, indexes, documents }] of Object.entries(collections)) {
  const collection = await database.createCollection(name, options);
  await collection.createIndexes(indexes);
  if (documents.length > 0) await collection.insertMany(documents);
}
for (const user of ['writer', 'reader'])
  await database.command({ updateUser: user, pwd: `change-me-${user}` });
await database.admin().command({ updateUser: 'root', pwd: 'change-me-root' });
await client.close();

empty('/passwords');
