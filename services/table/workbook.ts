import { posix } from 'node:path';
import { Parser } from 'saxen';
import { LIMITS } from '../base/limits.js';
import { utf8Pieces } from '../base/text.js';
import { tooLarge } from './refusals.js';
import { numberStyle, type Shared, shownCell } from './sheet-cells.js';
import { SheetGrid } from './sheet-grid.js';
import { type Member, withZip } from './zip.js';

type Attributes = Partial<Record<string, string>>;

/** By the name of an element. Each is called at the element's end, with the text of the `v` and `t` elements in it. */
type Handlers = Partial<Record<string, (attributes: Attributes, text: string) => unknown>>;

/** Reads an XML file of the workbook as it is unpacked. `starts` are called at an element's start. */
async function readPart(part: Member | undefined, ends: Handlers, starts: Handlers = {}): Promise<void> {
  if (!part) return;
  const open: { name: string; attributes: Attributes }[] = [];
  let [text, isInline] = ['', false];
  function addText(more: string): void {
    // An rPh tells how the text is pronounced.
    if (open.at(-1)?.name === (isInline ? 't' : 'v') && open.at(-2)?.name !== 'rPh') text += more;
  }
  const parser = new Parser();
  parser.on('openTag', (tag, read, decode) => {
    const [name, attributes] = [tag.slice(tag.indexOf(':') + 1), read()];
    for (const key in attributes) attributes[key] = decode(attributes[key]!);
    if (open.push({ name, attributes }) > LIMITS.xmlDepth)
      throw new Error(`${part.name} is nested deeper than the limit of ${LIMITS.xmlDepth}`);
    // A cell with a text of its own may repeat it as its value.
    if (name === 'c' || name === 'is' || name === 'si') [text, isInline] = ['', name !== 'c'];
    starts[name]?.(attributes, '');
  });
  parser.on('text', (more, decode) => addText(decode(more)));
  parser.on('cdata', addText);
  parser.on('closeTag', () => {
    const { name, attributes } = open.pop()!;
    ends[name]?.(attributes, text);
  });
  for await (const piece of utf8Pieces(part.content())) parser.write(piece);
  parser.end();
  if (open.length > 0) throw new Error(`${part.name} is cut short`);
}

async function readStyles(part: Member | undefined): Promise<Shared['styles']> {
  const codes = new Map<number, string | undefined>();
  let formats: number[] = [];
  const styles: Shared['styles'] = [];
  await readPart(
    part,
    {
      numFmt: ({ numFmtId, formatCode }) => codes.set(Number(numFmtId), formatCode),
      xf: ({ numFmtId = '0' }) => formats.push(Number(numFmtId)),
      cellXfs: () => formats.forEach((format) => styles.push(numberStyle(format, codes.get(format)))),
    },
    { cellXfs: () => (formats = []) },
  );
  return styles;
}

const columnOf = (address: string): number =>
  [...address.replace(/\d+$/, '')].reduce((column, letter) => column * 26 + parseInt(letter, 36) - 9, 0);

async function readGrid(part: Member, shared: Shared): Promise<SheetGrid> {
  const grid = new SheetGrid();
  let [row, column, hasFormula] = [0, 0, false];
  function addCell({ r: address, t: type = 'n', s: style = '0' }: Attributes, value: string): void {
    // With no address, a row or a cell follows the last.
    column = address ? columnOf(address) : column + 1;
    if (address) row = Number(address.replace(/^\D+/, ''));
    const cell = shownCell({ type, style: Number(style), value, hasFormula }, shared);
    if (cell !== '') grid.add(row, column, cell);
    hasFormula = false;
  }
  await readPart(
    part,
    { f: () => (hasFormula = true), c: addCell },
    { row: ({ r }) => ([row, column] = [r ? Number(r) : row + 1, 0]) },
  );
  return grid;
}

export function readSheets(path: string): Promise<{ sheet: string; grid: SheetGrid }[]> {
  return withZip(path, async (members) => {
    let bytes = 0;
    function partAt(target: string): Member {
      const name = posix.resolve('/xl', target).slice(1);
      const part = members.find((member) => member.name === name);
      if (!part) throw new Error(`it lacks ${name}`);
      if ((bytes += part.bytes) > LIMITS.workbookBytes)
        throw tooLarge('the unpacked workbook', LIMITS.workbookBytes);
      return part;
    }
    const links: Attributes[] = [];
    await readPart(partAt('_rels/workbook.xml.rels'), { Relationship: (link) => links.push(link) });
    function optionalPart(kind: string): Member | undefined {
      const target = links.find(({ Type }) => Type?.endsWith(`/${kind}`))?.Target ?? `${kind}.xml`;
      return members.some(({ name }) => name.endsWith(posix.basename(target))) ? partAt(target) : undefined;
    }

    const shared: Shared = {
      texts: [],
      styles: await readStyles(optionalPart('styles')),
      countsFrom1904: false,
    };
    const parts: { sheet: string; part: Member }[] = [];
    await readPart(partAt('workbook.xml'), {
      workbookPr: ({ date1904 }) => (shared.countsFrom1904 ||= date1904 === '1' || date1904 === 'true'),
      sheet(attributes) {
        const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
        const { Type, Target = '' } = links.find(({ Id }) => Id === id) ?? {};
        // A chart can be a sheet too.
        if (Type?.endsWith('/worksheet')) parts.push({ sheet: attributes.name ?? '', part: partAt(Target) });
      },
    });
    await readPart(optionalPart('sharedStrings'), { si: (_, text) => shared.texts.push(text) });
    const sheets = [];
    for (const { sheet, part } of parts) sheets.push({ sheet, grid: await readGrid(part, shared) });
    return sheets;
  });
}
