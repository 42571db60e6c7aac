import { buffer } from 'node:stream/consumers';
import { zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';
import { LIMITS } from './limits.js';
import { tooLarge } from './refusals.js';
import { percentStyles, withCellsAsShown } from './sheet-cells.js';
import type { Cell } from './typed-rows.js';
import { withZip } from './zip.js';

/** The sheet reader trusts a zip, so it gets a copy whose sizes and checksums have been checked. */
function checkedCopy(path: string): Promise<Buffer> {
  return withZip(path, async (members) => {
    const parts = members.filter((member) => /^xl\/.*\.(xml|rels)$/.test(member.name));
    if (parts.reduce((sum, part) => sum + part.bytes, 0) > LIMITS.workbookBytes)
      throw tooLarge('the unpacked workbook', LIMITS.workbookBytes);
    const files: Record<string, Buffer> = {};
    for (const part of parts) files[part.name] = await buffer(part.content());
    const percent = percentStyles(String(files['xl/styles.xml'] ?? ''));
    for (const name of Object.keys(files).filter((name) => /^xl\/worksheets\/[^/]+$/.test(name)))
      files[name] = Buffer.from(withCellsAsShown(String(files[name]), percent));
    return Buffer.from(zipSync(files, { level: 0 }).buffer);
  });
}

/** A sheet's date is a fraction of days with no time zone, a hair off the second that was typed. */
function wallClock(date: Date): string {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  return Number.isNaN(rounded.getTime()) ? 'invalid date' : rounded.toISOString().slice(0, 19);
}

export async function readSheets(path: string): Promise<{ sheet: string; rows: Cell[][] }[]> {
  return (await readWorkbook(await checkedCopy(path))).map(({ sheet, data }) => ({
    sheet,
    rows: data.map((row) => row.map((cell) => (cell instanceof Date ? wallClock(cell) : (cell as Cell)))),
  }));
}
