import { userInfo } from 'node:os';
import { withoutSecrets } from '../../base/address.js';
import { GridlakeError } from '../../base/errors.js';

/** A place on HDFS, from `webhdfs://host:9870/path?user.name=…&delegation=…&resolve=…`. */
export interface HdfsAddress {
  /** The NameNode's HTTP origin. */
  origin: string;
  /** `webhdfs://host:9870`, which has no secret. */
  shown: string;
  /** `hdfs://host:8020` if the address has `?hdfs=host:8020`, and otherwise as shown. */
  forSpark: string;
  /** Absolute, and without a trailing slash. */
  path: string;
  credentials: { 'user.name': string } | { delegation: string };
  /** Where to reach a DataNode, by `host:port`, `host` or `*`. */
  resolve: Map<string, string>;
}

const PARAMETERS = ['user.name', 'delegation', 'resolve', 'hdfs'];
const MAPPING = /^([^=\s]+)=([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i;

export const isHdfs = (location: string): boolean => /^s?webhdfs:\/\//i.test(location);

function currentUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container can run as a number that has no name.
    return 'gridlake';
  }
}

export function parseHdfsAddress(location: string): HdfsAddress {
  const refuse = (reason: string): GridlakeError =>
    new GridlakeError(reason, {
      file: withoutSecrets(location),
      fix: 'write it as webhdfs://host:9870/path, with ?user.name=NAME, ?delegation=TOKEN, ?resolve=NAME=HOST or ?hdfs=HOST:8020 if needed',
      exitCode: 2,
    });
  const url = URL.canParse(location) ? new URL(location) : undefined;
  if (!url?.hostname || url.username || url.hash || /%(?![\da-f]{2})|delegation=/i.test(url.pathname))
    throw refuse('this is not an HDFS address');
  if ([...url.searchParams.keys()].some((name) => !PARAMETERS.includes(name)))
    throw refuse('the address has an unknown parameter');
  const mappings = url.searchParams.getAll('resolve').flatMap((list) => list.split(','));
  if (!mappings.every((mapping) => MAPPING.test(mapping)))
    throw refuse('what follows resolve= is not a host mapping');

  const rpc = url.searchParams.get('hdfs');
  if (rpc !== null && !/^[\w.-]+(:\d+)?$/.test(rpc))
    throw refuse("what follows hdfs= is not a NameNode's host:port");

  const secure = url.protocol === 'swebhdfs:';
  const host = `${url.hostname}:${url.port || (secure ? 9871 : 9870)}`;
  const delegation = url.searchParams.get('delegation');
  return {
    origin: `${secure ? 'https' : 'http'}://${host}`,
    shown: `${url.protocol}//${host}`,
    forSpark: rpc ? `hdfs://${rpc}` : `${url.protocol}//${host}`,
    path: decodeURIComponent(url.pathname).replace(/\/+$/, ''),
    credentials: delegation
      ? { delegation }
      : { 'user.name': url.searchParams.get('user.name') || process.env.HADOOP_USER_NAME || currentUser() },
    resolve: new Map(mappings.map((mapping) => mapping.toLowerCase().split('=') as [string, string])),
  };
}

/** The DataNode's URL as this machine can reach it. */
export function mapped(url: URL, { resolve }: HdfsAddress): URL {
  const target = new URL(url);
  // A mapping without a port keeps the one that the NameNode gave.
  target.host = resolve.get(url.host) ?? resolve.get(url.hostname) ?? resolve.get('*') ?? url.host;
  return target;
}
