// Runs a dashboard's queries as a browser would on opening it. The tests and the smoke check share it.
import { HOUR_MS } from '../services/runtime/durations.js';

export interface Query {
  collection: string;
  queryText: string;
}

export interface Dashboard {
  time: { from: string };
  templating: { list?: { name: string; query: Query; current: { value: string[] } }[] };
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

function startOf(from: string): number {
  const hours = /^now-(\d+)h$/.exec(from)?.[1];
  return hours === undefined ? Date.parse(from) : Date.now() - Number(hours) * HOUR_MS;
}

/** Each panel's rows by its title. A variable that is not in `choices` has its initial value. */
export async function replay(
  { time, templating, panels }: Dashboard,
  run: (query: Query) => Promise<Rows>,
  choices: Record<string, string[]> = {},
): Promise<Record<string, Rows>> {
  const variables = new Map([
    ['__from', [String(startOf(time.from))]],
    ['__to', [String(Date.now())]],
  ]);
  const rowsOf = (query: Query) => run({ ...query, queryText: interpolate(query.queryText, variables) });
  for (const { name, query, current } of templating.list ?? []) {
    const values = choices[name] ?? current.value;
    const offered = (await rowsOf(query)).map(({ value }) => String(value));
    variables.set(
      name,
      values.includes('$__all') ? offered : offered.filter((each) => values.includes(each)),
    );
  }
  const answers: Record<string, Rows> = {};
  for (const { title, targets } of panels) answers[title] = await rowsOf(targets[0]);
  return answers;
}
