// A stand-in for Energy-Charts that serves tables: invented ones, or Europe's real year.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ENERGY_CHARTS_ZONES } from '../services/feeds/publishers/energy-charts-zones.js';

export interface Table {
  times: number[];
  series: Map<string, (number | null)[]>;
}

const NO_CONTENT = { status: 404, body: 'no content available' };

/** By path and country, as in `/public_power it`. */
export type Tables = (key: string) => Table | undefined;

/** The tables of the day ahead are by country too, and have a series for each `production_type` and for `price`. */
function fieldsOf(
  { pathname, searchParams }: URL,
  series: { name: string; data: unknown }[],
): object | undefined {
  if (pathname === '/cbpf') return { countries: series };
  if (pathname === '/public_power') return { production_types: series };
  const data = series.find(({ name }) => name === (searchParams.get('production_type') ?? 'price'))?.data;
  if (!data) return undefined;
  return pathname === '/price' ? { price: data, license_info: 'CC BY 4.0' } : { forecast_values: data };
}

export function answerFrom(tables: Tables, url: URL, newest = Infinity): { status: number; body: string } {
  const country = url.searchParams.get('country') ?? url.searchParams.get('bzn')?.slice(0, 2).toLowerCase();
  const table = tables(`${url.pathname} ${country}`);
  const [start, end] = ['start', 'end'].map((name) => Date.parse(url.searchParams.get(name)!));
  const first = table?.times.findIndex((time) => time >= start!) ?? -1;
  const until = (table?.times.findLastIndex((time) => time <= Math.min(end!, newest)) ?? -1) + 1;
  if (!table || first < 0 || until <= first) return NO_CONTENT;
  const series = [...table.series].map(([name, data]) => ({ name, data: data.slice(first, until) }));
  const fields = fieldsOf(url, series);
  if (!fields) return NO_CONTENT;
  const answer = {
    unix_seconds: table.times.slice(first, until).map((time) => time / 1000),
    ...fields,
    deprecated: false,
  };
  return { status: 200, body: JSON.stringify(answer) };
}

/** `newest` is the last step that it gives. */
export async function serveTables(
  tables: Tables,
): Promise<{ url: string; newest: number; close: () => void }> {
  const http = createServer((request, response) => {
    const { status, body } = answerFrom(tables, new URL(request.url!, server.url), server.newest);
    response.writeHead(status, { 'content-length': Buffer.byteLength(body) }).end(body);
  });
  await new Promise<void>((listening) => http.listen(0, '127.0.0.1', listening));
  const url = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
  const server = { url, newest: Infinity, close: () => http.close().closeAllConnections() };
  return server;
}

// prettier-ignore
const SERIES: Record<string, string | undefined> = {
  biomass: 'Biomass', coal: 'Fossil hard coal', gas: 'Fossil gas', oil: 'Fossil oil', geothermal: 'Geothermal',
  hydro: 'Hydro Run-of-River', nuclear: 'Nuclear', unknown: 'Others', solar: 'Solar', wind: 'Wind onshore',
  pumped: 'Hydro pumped storage',
};

export function readColumns(path: string): Table {
  const [header, ...rows] = gunzipSync(readFileSync(path))
    .toString()
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const columns = header!.map(
    (name, at) => [name, rows.map((row) => (row[at] ? Number(row[at]) : null))] as const,
  );
  return { times: rows.map(([time]) => Date.parse(time!)), series: new Map(columns.slice(1)) };
}

/** From the two files of a folder, whose columns are named like `IT.gas` and `IT>AT`. They have no load. */
export function europeTables(folder: string): Map<string, Table> {
  const { times, series } = readColumns(join(folder, 'generation_mw_2023.csv.gz'));
  const tables = new Map<string, Table>();
  function add(path: string, country: string, name: string, cells: (number | null)[]): void {
    const key = `${path} ${country.toLowerCase()}`;
    tables.set(key, {
      times,
      series: (tables.get(key)?.series ?? new Map<string, typeof cells>()).set(name, cells),
    });
  }
  for (const [column, cells] of series) {
    const [country, fuel] = column.split('.') as [string, string];
    if (SERIES[fuel]) add('/public_power', country, SERIES[fuel], cells);
    if (fuel === 'pumping')
      add(
        '/public_power',
        country,
        'Hydro pumped storage consumption',
        cells.map((mw) => mw && -mw),
      );
  }
  const nameOf = (code: string): string =>
    code === 'UK' ? 'United Kingdom' : ENERGY_CHARTS_ZONES.get(code)!.name;
  for (const [column, cells] of readColumns(join(folder, 'flows_mw_2023.csv.gz')).series) {
    const [from, to] = column.split('>') as [string, string];
    add(
      '/cbpf',
      to,
      nameOf(from),
      cells.map((mw) => mw && mw / 1000),
    );
    add(
      '/cbpf',
      from,
      nameOf(to),
      cells.map((mw) => mw && mw / -1000),
    );
  }
  return tables;
}
