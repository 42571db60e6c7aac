import readWorkbook from 'read-excel-file/node';
import { LIMITS } from '../limits.js';
import { tooLarge } from './refusals.js';
import type { Cell } from './typed-rows.js';
import { withZip } from './zip.js';

/** The sheet reader trusts a zip, so sizes and checksums are checked first. */
function checkWorkbook(path: string): Promise<void> {
  return withZip(path, async (members) => {
    if (members.reduce((sum, member) => sum + member.bytes, 0) > LIMITS.workbookBytes)
      throw tooLarge('the unpacked workbook', LIMITS.workbookBytes);
    for (const member of members) for await (const chunk of member.content()) void chunk;
  });
}

/** A sheet's date is a fraction of days with no time zone, a hair off the second that was typed. */
function wallClock(date: Date): string {
  const rounded = new Date(Math.round(date.getTime() / 1000) * 1000);
  return Number.isNaN(rounded.getTime()) ? 'invalid date' : rounded.toISOString().slice(0, 19);
}

export async function readSheets(path: string): Promise<{ sheet: string; rows: Cell[][] }[]> {
  await checkWorkbook(path);
  return (await readWorkbook(path)).map(({ sheet, data }) => ({
    sheet,
    rows: data.map((row) => row.map((cell) => (cell instanceof Date ? wallClock(cell) : (cell as Cell)))),
  }));
}
