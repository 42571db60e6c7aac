// What of an address may be shown or kept. It goes by the text, since a mistyped address cannot be parsed.
import { existsSync } from 'node:fs';
import { sha256 } from './hash.js';
import { schemeOf } from './scheme.js';

const SIGNS_OF_AN_ADDRESS = [
  /:\/\/|^\s*[a-z][a-z\d+.-]+:[\\/]/i,
  /^\s*(https?|s?webhdfs|mongodb|sc)[;/]\//i,
  // A login, or a parameter.
  /^[^\\/]{2,}:.*@|[^\\/]:[^\\/]*@|[?;]\w+=/s,
];
const PARTS = /^(\s*[\w+.-]*(?:[:;][\\/]+|\/\/+)|)([^\\/?#;]*)(.*)$/s;
const HOST = /^([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?$/i;
const DATA_FILE = /^[^!@]+\.(csv|tsv|txt|json|xlsx|avro|parquet|zip|gz)(?=!|$)/i;
const HARMLESS = /^(zone|year)=[\w-]{1,32}$/;

/** Whether it is written like an address, rightly or not, and no file at `path` has that name. */
export const isAddress = (text: string, path = text): boolean =>
  SIGNS_OF_AN_ADDRESS.some((sign) => sign.test(text)) && !existsSync(path);

/** Any part of a link's path may be its secret, save the name of a data file at the end. */
function shownPath(path: string): string {
  const name = DATA_FILE.exec(path.split(/[\\/]/).at(-1)!)?.[0];
  if (['', '/', `/${name}`].includes(path)) return path;
  return name ? `/…/${name}` : '/…';
}

/** Its scheme and host, with a link's file name, or the path on one of our servers. */
export function withoutSecrets(address: string): string {
  const [scheme, authority, rest] = PARTS.exec(address)!.slice(1) as [string, string, string];
  const hosts = authority.replace(/^.*@/s, '');
  const isServer = /^(s?webhdfs|mongodb(\+srv)?):/i.test(scheme);
  // With an unescaped mark in the password, or with no @ after it, part of it stands where the host should.
  const isDoubtful = (isServer || authority.includes(':')) && rest.includes('@');
  if (isDoubtful || !hosts.split(',').every((host) => HOST.test(host))) return `${scheme}…`;
  const path = rest.replace(/([?#;&]|\w*(token|delegation|password)=).*/is, '');
  return scheme + hosts + (isServer ? path : shownPath(path));
}

const harmlessIn = (query: string): string[] => query.split('&').filter((each) => HARMLESS.test(each));
const hidden = (secret: string): string => `hidden-${sha256(secret).slice(0, 8)}`;

/** A source's origin as format versions 1 to 3 kept it, as it is kept now. A hash of the whole tells links apart. */
export function withoutFolders(origin: string): string {
  const [, site, path, query = ''] = /^(https?:\/\/[^/]*)(\/[^?]*)(?:\?(.*))?$/s.exec(origin) ?? [];
  if (path === undefined || shownPath(path) === path) return origin;
  return `${site}${shownPath(path)}?${[...harmlessIn(query), hidden(origin)].join('&')}`;
}

/** What the lake calls a file behind a URL. */
export function originOfUrl({ origin, pathname, search }: URL): string {
  const parameters = harmlessIn(search.slice(1));
  if (parameters.length < search.slice(1).split('&').filter(Boolean).length) parameters.push(hidden(search));
  return withoutFolders(origin + pathname + (parameters.length > 0 ? `?${parameters.join('&')}` : ''));
}

/** A message that an earlier release stored, without its links' paths and its mistyped addresses' passwords. */
export const withoutSecretsIn = (message: string): string =>
  message.replace(/[^\s'"]*[^\s'".,:]/g, (word) => {
    if (schemeOf(word) === undefined) return /\w:.*@/.test(word) ? withoutSecrets(word) : word;
    return withoutFolders(word) === word || word.includes('/…') ? word : withoutSecrets(word);
  });
