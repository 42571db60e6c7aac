// gridlake's side of the cases. A job imports this file.
import * as gridlake from 'gridlake';
import { CASES } from './cases.ts';
import { TABLES } from './tables.ts';

const COLUMNS_A_QUERY = 30;

function cell(value) {
  if (value instanceof Date) return { time: value.toISOString() };
  return typeof value === 'number' && !Number.isFinite(value) ? { number: String(value) } : value;
}

function tableOf(lake, { columns, rows }) {
  const typed = (row) =>
    Object.entries(columns).map(([name, type], index) => [
      name,
      type === 'timestamp?' && row[index] ? new Date(row[index]) : row[index],
    ]);
  return lake.createDataFrame(
    rows.map((row) => Object.fromEntries(typed(row))),
    columns,
  );
}

/** The outcome of each case, by its code. */
export async function runCases(lake, folders) {
  const byZone = gridlake.Window.partitionBy('zone');
  const tables = Object.entries(TABLES).map(([name, table]) => [name, tableOf(lake, table)]);
  const scope = {
    ...gridlake,
    ...Object.fromEntries(tables),
    ...folders,
    lake,
    byZone,
    byTime: byZone.orderBy('at'),
  };
  async function answer(code) {
    try {
      const frame = await new Function(...Object.keys(scope), `return ${code};`)(...Object.values(scope));
      const { columns } = frame;
      return { columns, rows: (await frame.collect()).map((row) => columns.map((name) => cell(row[name]))) };
    } catch (error) {
      return { error: error.message };
    }
  }

  const answers = {};
  for (const table of Object.keys(TABLES)) {
    const waiting = CASES.filter(({ shared }) => shared?.table === table);
    while (waiting.length > 0) {
      const batch = waiting.splice(0, COLUMNS_A_QUERY);
      const { rows } = await answer(
        `${table}.select('id', ${batch.map(({ shared }, index) => `${shared.column}.alias('v${index}')`)})`,
      );
      // If one fails, each is run alone below.
      if (rows)
        for (const [index, { code }] of batch.entries())
          answers[code] = { columns: ['id', 'v'], rows: rows.map((row) => [row[0], row[index + 1]]) };
    }
  }
  for (const { code } of CASES) answers[code] ??= await answer(code);
  return answers;
}
