export const quoteCsv = (text: string): string =>
  /^$|^\s|\s$|[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

export const isoTime = (epochMs: number): string => new Date(epochMs).toISOString().replace('.000Z', 'Z');
