import { createServer } from 'node:http';
import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/**
 * A small WebHDFS in memory, for answers that a healthy NameNode does not give. `files` maps a path to its
 * bytes, or to null for a folder. Set `quirks.httpFs`, or `quirks.rename` to 'false', 'lose reply' or 'lose request'.
 */
export async function fakeHdfs(quirks = {}) {
  const files = new Map();
  const makeFolder = (path) => path !== '/' && (files.set(path, null), makeFolder(posix.dirname(path)));
  const within = (path) => [...files.keys()].filter((name) => `${name}/`.startsWith(`${path}/`));
  const statusOf = (path, pathSuffix = '') => ({
    pathSuffix,
    type: files.get(path) ? 'FILE' : 'DIRECTORY',
    length: files.get(path)?.length ?? 0,
    modificationTime: 1,
  });

  const server = createServer(async (request, reply) => {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const path = decodeURIComponent(url.pathname.replace('/webhdfs/v1', ''));
    const { op, destination, data, datanode, recursive } = Object.fromEntries(url.searchParams);
    const content = await buffer(request);
    const json = (body, code = 200) =>
      reply.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    const bytes = (body) => reply.writeHead(200, { 'content-type': 'application/octet-stream' }).end(body);
    const redirect = () =>
      reply.writeHead(307, { location: `${url}&${quirks.httpFs ? 'data' : 'datanode'}=true` }).end();
    const missing = () =>
      json({ RemoteException: { exception: 'FileNotFoundException', message: 'not found' } }, 404);

    if (op === 'MKDIRS') return (makeFolder(path), json({ boolean: true }));
    if (op === 'CREATE') {
      if (!data && !datanode) return redirect();
      makeFolder(posix.dirname(path));
      files.set(path, content);
      return reply.writeHead(201).end();
    }
    if (op === 'DELETE') {
      if (recursive === 'true' || within(path).length === 1)
        within(path).forEach((name) => files.delete(name));
      return json({ boolean: true });
    }
    if (op === 'RENAME' && quirks.rename === 'lose request') return request.socket.destroy();
    if (!files.has(path)) return missing();
    if (op === 'GETFILESTATUS') return json({ FileStatus: statusOf(path) });
    if (op === 'OPEN') return quirks.httpFs || datanode ? bytes(files.get(path)) : redirect();
    if (op === 'LISTSTATUS') {
      const entries = within(path).filter((name) => posix.dirname(name) === path);
      const listing = entries.map((name) => statusOf(name, posix.basename(name)));
      return json({ FileStatuses: { FileStatus: files.get(path) ? [statusOf(path)] : listing } });
    }
    if (quirks.rename === 'false') return json({ boolean: false });
    if (!files.has(posix.dirname(destination))) return missing();
    for (const name of within(path)) {
      files.set(destination + name.slice(path.length), files.get(name));
      files.delete(name);
    }
    return quirks.rename === 'lose reply' ? request.socket.destroy() : bytes();
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { files, quirks, url: `webhdfs://127.0.0.1:${server.address().port}` };
}
