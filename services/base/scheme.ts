/** The `https` of `https://…`, or undefined for a path. One letter is a Windows drive. */
export const schemeOf = (location: string): string | undefined =>
  /^([a-z][a-z\d+.-]+):\/\//i.exec(location)?.[1];
