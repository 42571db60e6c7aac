import { sha256 } from '../../runtime/hash.js';

const HARMLESS = /^(zone|year)=[\w-]{1,32}$/;

/** A URL that is fit to show and to keep. A short hash tells apart those that differ only in their queries. */
export function withoutSecrets(address: string): string {
  if (!URL.canParse(address)) return address.replace(/\/\/.*@/s, '//').replace(/[?#].*/s, '');
  const { protocol, host, pathname, search } = new URL(address);
  const parameters = search.slice(1).split('&').filter(Boolean);
  const shown = parameters.filter((parameter) => HARMLESS.test(parameter));
  if (shown.length < parameters.length) shown.push(`hidden-${sha256(search).slice(0, 8)}`);
  return `${protocol}//${host}${pathname}${shown.length > 0 ? `?${shown.join('&')}` : ''}`;
}

/** An address below the mirror. A query of the mirror's own, such as a token, stays at the end. */
export const onMirror = (mirror: string, path: string, query = ''): string =>
  mirror.replace(/\/*(?:\?(.*))?$/, (_, own: string = '') => {
    const both = [query, own].filter(Boolean).join('&');
    return `/${path}${both && `?${both}`}`;
  });
