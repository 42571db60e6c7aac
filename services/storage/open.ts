import { isHdfs } from './hdfs/address.js';
import { isAddress, withoutSecrets } from '../base/address.js';
import { GridlakeError } from '../base/errors.js';
import { type Reporter, silentReporter } from '../base/reporter.js';
import { LocalStorage } from './local.js';
import type { Storage } from './storage.js';

export async function openStorage(location: string, reporter: Reporter = silentReporter): Promise<Storage> {
  if (isHdfs(location)) return new (await import('./hdfs/storage.js')).HdfsStorage(location, reporter);
  if (!isAddress(location)) return new LocalStorage(location);
  throw new GridlakeError('a lake cannot be kept at this address', {
    file: withoutSecrets(location),
    fix: "give --lake a folder, or webhdfs://host:9870/path with the NameNode's HTTP port",
    exitCode: 2,
  });
}
