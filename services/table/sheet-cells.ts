// The sheet reader takes errors and uncomputed formulas for blanks, and 40% for 0.4. Such cells are first
// turned into the text that the user sees, which is then checked like the same cell of a CSV file.

const BUILT_IN_PERCENT_FORMATS = ['9', '10'];
const CELL = /<((?:\w+:)?)c ([^<>]*[^/<>])>([^]*?)<\/\1c>/g;

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`(?:^|\\s)${name}=(["'])(.*?)\\1`).exec(tag)?.[2];

/** The numbers of the cell styles that show a value as a percentage. */
export function percentStyles(stylesXml: string): Set<string> {
  const formats = new Set(BUILT_IN_PERCENT_FORMATS);
  for (const [tag] of stylesXml.matchAll(/<(?:\w+:)?numFmt [^>]*>/g)) {
    // A quoted or escaped % is only a label, and scales nothing.
    const code = attribute(tag, 'formatCode')?.replace(/&quot;.*?&quot;|\\./g, '');
    if (code?.includes('%')) formats.add(attribute(tag, 'numFmtId') ?? '');
  }
  const styles = /<(?:\w+:)?cellXfs[^]*cellXfs>/.exec(stylesXml)?.[0].match(/<(?:\w+:)?xf\b[^>]*>/g) ?? [];
  return new Set(
    styles.flatMap((tag, index) => (formats.has(attribute(tag, 'numFmtId') ?? '0') ? [String(index)] : [])),
  );
}

function shownText(tag: string, content: string, percent: ReadonlySet<string>): string | undefined {
  const value = /<(?:\w+:)?v>([^<]+)</.exec(content)?.[1];
  const type = /\bt=["'](\w+)/.exec(tag)?.[1] ?? 'n';
  if (type === 'e') return value ?? '#ERROR';
  if (type !== 'n') return undefined;
  if (value === undefined) return /<(\w+:)?f\b/.test(content) ? 'a formula with no saved result' : undefined;
  const isPercent = percent.size > 0 && percent.has(attribute(tag, 's') ?? '0');
  return isPercent ? `${Number((Number(value) * 100).toPrecision(15))}%` : undefined;
}

export function withCellsAsShown(sheetXml: string, percent: ReadonlySet<string>): string {
  return sheetXml.replace(CELL, (cell, prefix: string, tag: string, content: string) => {
    const text = shownText(tag, content, percent);
    if (text === undefined) return cell;
    return `<${prefix}c ${tag.replace(/\bt=["']\w+["']/, '')} t="str"><${prefix}v>${text}</${prefix}v></${prefix}c>`;
  });
}
