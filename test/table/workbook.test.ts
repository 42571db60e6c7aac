import { expect, test } from 'vitest';
import { numberStyle } from '../../dist/services/table/sheet-cells.js';
import { readSheets } from '../../dist/services/table/workbook.js';
import { zip } from '../ingest/inputs.js';
import { fileWith } from '../ingest/lake.js';

async function rowsOf(rows, settings = '') {
  const link = (id, kind, target) => `<Relationship Id="${id}" Type="x/${kind}" Target="${target}"/>`;
  const file = zip({
    'xl/workbook.xml': `<workbook>${settings}<sheet name="Chart" r:id="c"/><sheet name="A &amp; B" r:id="w"/></workbook>`,
    'xl/_rels/workbook.xml.rels': `<R>${link('c', 'chartsheet', 'c.xml')}${link('w', 'worksheet', '/xl/w.xml')}</R>`,
    'xl/styles.xml': `<s><numFmt numFmtId="164" formatCode="0&quot;%&quot;"/><cellStyleXfs><xf numFmtId="9"/></cellStyleXfs>
      <cellXfs><xf/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></s>`,
    'xl/sharedStrings.xml': `<sst><si><t/></si><si><r><t>a &lt;</t></r> <r><t>_x0041_ </t></r><rPh><t>no</t></rPh></si></sst>`,
    'xl/w.xml': `<x:worksheet><x:sheetData>${rows}</x:sheetData></x:worksheet>`,
  });
  const [{ sheet, grid }, ...others] = await readSheets(fileWith(file));
  expect([sheet, others]).toEqual(['A & B', []]);
  return [...grid.rows()];
}

test('cells of every type are read as they are shown, with or without an address', async () => {
  const cells = `<c t="s"><v>1</v></c><c t="s"><v>0</v></c><c s="1"><v>45292.25</v></c><c s="2"><v>5</v></c>
    <c t="b"><v>0</v></c><c t="d"><v>2024-01-01T06:00:00</v></c><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c>`;
  expect(await rowsOf(`<row/><row>${cells}</row>`)).toEqual([
    [],
    ['a <A', undefined, '2024-01-01T06:00:00', 5, false, '2024-01-01T06:00:00', 2],
  ]);
});

test('days may count from 1904', async () => {
  expect(await rowsOf('<row><c s="1"><v>43830</v></c></row>', '<workbookPr date1904="1"/>')).toEqual([
    ['2024-01-01T00:00:00'],
  ]);
});

test('near columns keep their numbers, far ones move up, and a cell alone out there is left out', async () => {
  const row = (...addresses) => `<row>${addresses.map((r) => `<c r="${r}"><v>1</v></c>`).join('')}</row>`;
  expect(await rowsOf(row('B1', 'XFD1') + row('B3') + row('XFD4'))).toEqual([
    [undefined, 1, 1],
    [],
    [undefined, 1, undefined],
    [],
  ]);
});

test.each(['<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>', '<row><c><v>1</v></row>'])(
  'the damaged sheet %s is refused',
  (rows) => expect(rowsOf(rows)).rejects.toThrow(/out of place|closing tag/),
);

test.each([
  ['date', ['dd\\.mm\\.yyyy\\ hh:mm', '[$-409]m/d/yy h:mm AM/PM;@', 'yyyy-mm-dd"T"hh:mm:ss.000', '[h]:mm']],
  ['percent', ['0.0%', '[Red]0%']],
  ['plain', ['General', '0.00" kWh"', '0.0 kWh', '[Red]#,##0', '0.00E+00', '@', '0\\%', 'General" days"']],
])('the style is %s for %j', (style, codes) => {
  expect(codes.map((code) => numberStyle(164, code))).toEqual(codes.map(() => style));
});
