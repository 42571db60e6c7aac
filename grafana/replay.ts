// Runs a dashboard's queries as a browser would on opening it. The tests and the smoke check share it.
import { HOUR_MS } from '../services/base/durations.js';

// The smoke check knows these panels by name, and runs where the dashboards' SDK is not installed.
export const FORECAST_TITLE = 'Forecast of carbon intensity';
export const BEST_TITLE = 'Best time to start a 3-hour load';
export const UIDS_OF_FEEDS = ['gridlake-fuels', 'gridlake-origins'];

export interface Query {
  collection: string;
  queryText: string;
}

export interface Dashboard {
  time: { from: string; to: string };
  templating: { list?: { name: string; query: Query; multi: boolean; current: { value: string[] } }[] };
  panels: { title: string; targets: [Query] }[];
}

type Rows = Record<string, unknown>[];

/** Like Grafana, this replaces a bare `$name` too, and leaves names that it does not know. */
const interpolate = (text: string, variables: Map<string, string[]>): string =>
  text.replace(
    /\$(\w+)|\$\{(\w+)(?::(\w+))?\}/g,
    (whole, bare?: string, braced?: string, format?: string) => {
      const values = variables.get(bare ?? braced!);
      return (
        values?.map((value) => (format === 'doublequote' ? JSON.stringify(value) : value)).join() ?? whole
      );
    },
  );

function timeOf(text: string): number {
  const relative = /^now(?:([+-]\d+)h)?$/.exec(text);
  return relative ? Date.now() + Number(relative[1] ?? 0) * HOUR_MS : Date.parse(text);
}

/** Each panel's rows by its title. A variable that is not in `choices` has its initial value. */
export async function replay(
  { time, templating, panels }: Dashboard,
  run: (query: Query) => Promise<Rows>,
  choices: Record<string, string[]> = {},
): Promise<Record<string, Rows>> {
  const variables = new Map([
    ['__from', [String(timeOf(time.from))]],
    ['__to', [String(timeOf(time.to))]],
  ]);
  const rowsOf = (query: Query) => run({ ...query, queryText: interpolate(query.queryText, variables) });
  for (const { name, query, multi, current } of templating.list ?? []) {
    const values = choices[name] ?? current.value;
    const offered = (await rowsOf(query)).map(({ value }) => String(value));
    const kept = values.includes('$__all') ? offered : offered.filter((each) => values.includes(each));
    // Grafana gives a single choice that is not on offer the first that is.
    variables.set(name, multi ? kept : [kept[0] ?? offered[0] ?? '']);
  }
  const answers: Record<string, Rows> = {};
  for (const { title, targets } of panels) answers[title] = await rowsOf(targets[0]);
  return answers;
}
