import { DAY_MS, HOUR_MS } from '../../base/durations.js';
import type { Period } from '../../base/periods.js';
import { tableOf } from './answers.js';
import { EIA_SERIES } from './eia-columns.js';
import { type BalanceRow, readBalance } from './eia-rows.js';
import { authorityOf, EIA_ZONES, otherAuthority } from './eia-zones.js';
import type { Feed, FeedAnswer, FeedClient } from './feed.js';

const FOLDER = 'https://www.eia.gov/electricity/gridmonitor/sixMonthFiles';
// Earlier files have no generation by fuel.
const FIRST = Date.UTC(2018, 6);

function halfYearOf(time: number): Period {
  const date = new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() < 6 ? 0 : 6];
  return { from: Date.UTC(year, month), until: Date.UTC(year, month + 6) };
}

function halfYearsOver({ from, until }: Period): Period[] {
  const halves: Period[] = [];
  for (let time = from; time < until; time = halves.at(-1)!.until) halves.push(halfYearOf(time));
  return halves;
}

function fileNameOf({ from }: Period): string {
  const date = new Date(from);
  return `EIA930_BALANCE_${date.getUTCFullYear()}_${date.getUTCMonth() === 0 ? 'Jan_Jun' : 'Jul_Dec'}.csv`;
}

/** Gathers one balancing authority's rows within a period. */
class Authority {
  private readonly series = new Map<string, Float64Array>();

  constructor(private readonly period: Period) {}

  add({ start, demand, total, fuels, isImputed }: BalanceRow): void {
    const at = (start - this.period.from) / HOUR_MS;
    const disputed = this.cellsOf(EIA_SERIES.disputed);
    const given = fuels.filter(({ value }) => !Number.isNaN(value));
    if (disputed[at]! >= 0 && fuels.some(({ name }) => !Number.isNaN(this.cellsOf(name)[at]))) {
      if (given.some(({ name, value }) => this.cellsOf(name)[at] !== value)) disputed[at] = 1;
      return;
    }
    for (const { name, value } of fuels) this.cellsOf(name)[at] = value;
    this.cellsOf(EIA_SERIES.demand)[at] = demand;
    this.cellsOf(EIA_SERIES.total)[at] = total;
    this.cellsOf(EIA_SERIES.imputed)[at] = Number(isImputed);
    disputed[at] = 0;
  }

  table() {
    const disputed = this.cellsOf(EIA_SERIES.disputed);
    const rows = [...disputed.keys()].filter((at) => disputed[at]! >= 0);
    const series = [...this.series].map(([name, cells]) => [name, rows.map((at) => cells[at]!)] as const);
    return tableOf(
      FOLDER,
      rows.map((at) => this.period.from + at * HOUR_MS),
      series,
    );
  }

  private cellsOf(name: string): Float64Array {
    const { from, until } = this.period;
    if (!this.series.has(name)) this.series.set(name, new Float64Array((until - from) / HOUR_MS).fill(NaN));
    return this.series.get(name)!;
  }
}

/** A table for each authority, or for one. */
async function fetchBalance(
  only: string | undefined,
  period: Period,
  client: FeedClient,
): Promise<FeedAnswer> {
  // A file starts at local midnight, so the one before has a half year's first hours.
  const files = halfYearsOver({ from: Math.max(FIRST, period.from - DAY_MS), until: period.until });
  // Later rows hold only a forecast of demand.
  const last = Math.min(period.until, Date.now()) - HOUR_MS;
  const authorities = new Map<string, Authority>();
  const notices: string[] = [];
  for (const half of files) {
    const url = `${FOLDER}/${fileNameOf(half)}`;
    const path = await client.file(url);
    if (path !== undefined) {
      await readBalance({ url, path }, only, (row) => {
        if (row.start < period.from || row.start > last) return;
        if (!authorities.has(row.authority)) authorities.set(row.authority, new Authority(period));
        authorities.get(row.authority)!.add(row);
      });
    } else if (half.until > period.from) notices.push(`EIA has no file ${fileNameOf(half)}.`);
  }
  return { tables: new Map([...authorities].map(([code, rows]) => [`eia-${code}`, rows.table()])), notices };
}

export const eia: Feed = {
  name: 'eia',
  pace: { burst: 2, everyMs: 1000 },
  // A file grows once a day, at no fixed hour.
  newsEveryMs: DAY_MS / 2,
  first: FIRST,
  zones: EIA_ZONES,
  otherZone: otherAuthority,
  offerOf: (zone) => ({
    name: `eia-${authorityOf(zone) ?? 'US'}`,
    reach: (from) => halfYearOf(from).until,
    fetch: (period, client) => fetchBalance(authorityOf(zone), period, client),
  }),
};
