import { expect, test } from 'vitest';
import { parseHdfsAddress } from '../../dist/services/storage/hdfs/address.js';
import { WebHdfs } from '../../dist/services/storage/hdfs/webhdfs.js';
import { silentReporter } from '../../dist/services/base/reporter.js';
import { tcpProxy } from '../support/tcp-proxy.ts';
import { newHdfsLake } from './stack.ts';

test('a folder is renamed although the reply is lost, and only into a folder that may be made', async () => {
  const lake = newHdfsLake();
  let [isRenaming, lost] = [false, 0];
  const port = await tcpProxy(Number(new URL(lake).port), (chunk, from) => {
    if (from === 'client') isRenaming = chunk.includes('op=RENAME');
    else if (isRenaming && chunk.includes('200 OK')) return (lost++, 'cut');
  });
  const address = parseHdfsAddress(lake.replace(/:\d+/, `:${port}`));
  const client = new WebHdfs(address, silentReporter);
  const at = (path) => `${address.path}/${path}`;
  await client.create(at('a/file'), () => 'text');

  await expect(client.rename(at('a'), at('b/a'), false)).rejects.toThrow('HDFS refused');
  expect(await client.status(at('b'))).toBeUndefined();
  await client.rename(at('a'), at('b/a'));
  expect([lost, String(await client.read(at('b/a/file')))]).toEqual([1, 'text']);
});
