// Charts and tables that need no script, so that the page prints and travels by mail as it is.
import { brief } from '../browser/kit/format.js';
import { type Html, html } from '../page/html.js';

/** A bar, and a mark to compare it with. */
export interface Bar {
  label: string;
  value: number | null;
  mark?: number | null;
}

const MOST_LABELS = 12;

export const topOf = (bars: readonly Bar[]): number =>
  bars.reduce((top, { value, mark }) => Math.max(top, value ?? 0, mark ?? 0), 0) || 1;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

export const cellBar = ({ value, mark }: Bar, top: number): Html =>
  html`<svg class="cell-bar" aria-hidden="true">
    <rect y="3" height="10" width="${percent((value ?? 0) / top)}" />
    ${typeof mark === 'number' && html`<line y2="16" x1="${percent(mark / top)}" x2="${percent(mark / top)}" />`}
  </svg>`;

export function columnChart(title: string, unit: string, bars: readonly Bar[]): Html {
  const top = topOf(bars);
  const every = Math.ceil(bars.length / MOST_LABELS);
  const x = (place: number) => percent(place / bars.length);
  const y = (value: number) => percent(0.88 - (0.78 * value) / top);
  const columns = bars.map(({ label, value, mark }, at) => {
    const text = (height: string, words: string) =>
      html`<text class="${at % (2 * every) === 0 ? '' : 'wide'}" x="${x(at + 0.5)}" y="${height}" dy="-5"
        >${words}</text
      >`;
    return html`<g>
      <title>${label}: ${brief(value)} ${unit}</title>
      <rect
        x="${x(at + 0.18)}"
        width="${x(0.64)}"
        y="${y(value ?? 0)}"
        height="${percent((0.78 * (value ?? 0)) / top)}"
      />
      ${typeof mark === 'number' && html`<line x1="${x(at + 0.1)}" x2="${x(at + 0.9)}" y1="${y(mark)}" y2="${y(mark)}" />`}
      ${(every === 1 || value === top) && text(y(Math.max(value ?? 0, mark ?? 0)), brief(value))}
      ${at % every === 0 && text('100%', label)}
    </g>`;
  });
  return html`<figure class="panel">
    <figcaption>
      <h3>${title}</h3>
      <span class="note">${unit}</span>
    </figcaption>
    <svg class="columns" role="img" aria-label="${title}, ${unit}">${columns}</svg>
  </figure>`;
}

export interface Column<Row> {
  title: string;
  unit?: string;
  /** Text, where it is no figure. */
  kind?: 'text' | 'bar';
  cell: (row: Row) => string | Html;
}

export function table<Row>(
  name: string,
  columns: (Column<Row> | false)[],
  rows: readonly Row[],
  total?: Row,
): Html {
  const shown = columns.filter((column) => column !== false);
  const line = (row: Row) =>
    html`<tr class="${row === total ? 'total' : ''}">
      ${shown.map(({ kind = 'number', cell }) => html`<td class="${kind}">${kind === 'bar' && row === total ? '' : cell(row)}</td>`)}
    </tr>`;
  const headings = shown.map(
    ({ title, unit, kind = 'number' }) =>
      html`<th scope="col" class="${kind}">
        ${title}${unit !== undefined && html` <span class="note">${unit}</span>`}
      </th>`,
  );
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${name}">
    <table>
      <thead>
        <tr>
          ${headings}
        </tr>
      </thead>
      <tbody>
        ${rows.map(line)}${total !== undefined && line(total)}
      </tbody>
    </table>
  </div>`;
}
