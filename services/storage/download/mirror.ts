/** An address below the mirror. A query of the mirror's own, such as a token, stays at the end. */
export const onMirror = (mirror: string, path: string, query = ''): string =>
  mirror.replace(/\/*(?:\?(.*))?$/, (_, own: string = '') => {
    const both = [query, own].filter(Boolean).join('&');
    return `/${path}${both && `?${both}`}`;
  });
