import { spreadsheetCell } from '../../../base/columns/cell-text.js';
import { element } from '../kit/dom.js';
import { canvasOf, type Drawing } from '../kit/plot.js';
import { color } from '../kit/theme.js';
import type { Sheet } from './table.js';

function save(title: string, ending: string, blob: Blob): void {
  const name = title
    .toLowerCase()
    .match(/[\p{L}\d]+/gu)!
    .join('-')
    .slice(0, 100);
  const href = URL.createObjectURL(blob);
  element('a', { href, download: `${name}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function saveCsv<Row>(title: string, { columns, rows }: Sheet<Row>): void {
  const lines = [
    columns.map(({ title, unit }) => (unit ? `${title} (${unit})` : title)),
    ...rows.map((row) => columns.map(({ value, cell }) => (value ? value(row) : cell(row) || null))),
  ].map((cells) => `${cells.map(spreadsheetCell).join(',')}\n`);
  // Without the byte order mark, Excel garbles the names and the units.
  save(title, 'csv', new Blob(['\uFEFF', ...lines], { type: 'text/csv' }));
}

const [WIDTH, MARGIN, LINE, SWATCH] = [1000, 24, 20, 16];

/** The chart between its title and its legend and citation, so that the picture can stand alone. */
export function savePicture(
  title: string,
  unit: string,
  drawing: Drawing,
  swatches: string[],
  citation: string,
): void {
  const canvas = element('canvas');
  const pen = canvas.getContext('2d')!;
  const strokes: (() => void)[] = [];
  let top = MARGIN;
  /** Sets words in lines, each after its swatch if it has one. */
  function write(words: string[], style: string, tone: string, fills: string[] = []): void {
    const font = (pen.font = `${style} ${getComputedStyle(document.body).fontFamily}`);
    let left = MARGIN;
    for (const [index, word] of words.entries()) {
      const indent = fills[index] ? SWATCH : 0;
      const width = 2 * indent + pen.measureText(`${word} `).width;
      if (left + width > MARGIN + WIDTH && left > MARGIN) [left, top] = [MARGIN, top + LINE];
      const [x, y] = [left, top];
      strokes.push(() => {
        if (indent) Object.assign(pen, { fillStyle: fills[index] }).fillRect(x, y + 4, 11, 11);
        Object.assign(pen, { font, fillStyle: color(tone) }).fillText(word, x + indent, y + 14, WIDTH);
      });
      left += width;
    }
    if (words.length > 0) top += LINE + 4;
  }
  write(title.split(' '), '600 18px', 'text');
  write(unit.split(' '), '13px', 'muted');
  const chartTop = top;
  top += drawing.height + 10;
  write(drawing.legend?.map(({ label }) => label) ?? [], '13px', 'text', swatches);
  write(citation.split(' '), '11px', 'muted');

  Object.assign(canvas, { width: 2 * (WIDTH + 2 * MARGIN), height: 2 * (top + MARGIN / 2) });
  Object.assign(pen, { fillStyle: color('panel') }).fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(2, 2);
  pen.drawImage(canvasOf(drawing, WIDTH), MARGIN, chartTop, WIDTH, drawing.height);
  strokes.forEach((stroke) => stroke());
  canvas.toBlob((blob) => save(title, 'png', blob!));
}
