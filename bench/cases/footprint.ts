import { writeFile } from 'node:fs/promises';
import { zoneAt } from '../../services/commands/sample/zones.js';
import { clockText, TimeZone } from '../../services/base/time-zone.js';
import { HOUR_MS, MINUTE_MS } from '../../services/base/durations.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { race } from '../race.js';
import { compare, within } from '../table.js';

const TIME_ZONE = 'Europe/Rome';
const QUARTER_HOUR = 15 * MINUTE_MS;

/** The UTC year 2024 in local times, clock changes included. UTC hour N uses N kWh, which SQL can check. */
function meterCsv(step: number): string {
  const zone = new TimeZone(TIME_ZONE);
  const lines = ['Time,Consumption (kWh)'];
  for (let time = Date.UTC(2024, 0); time < Date.UTC(2025, 0); time += step)
    lines.push(
      `${clockText(zone.wallClock(time))},${((new Date(time).getUTCHours() * step) / HOUR_MS).toFixed(10).replace(/\.?0+$/, '')}`,
    );
  return `${lines.join('\n')}\n`;
}

export const footprint: Case = async (setting) => {
  const { workspace } = setting;
  const lake = await workspace.lake(setting.zones);
  const zone = zoneAt(0).id;
  const meter = workspace.path('meter.csv');
  await writeFile(meter, meterCsv(QUARTER_HOUR));
  const minutes = workspace.path('minutes.csv');
  await writeFile(minutes, meterCsv(MINUTE_MS));
  const ask = (...args: string[]) => gridlake(...args, '--lake', lake, '--output', 'csv');

  const [ours, query, byMinute] = await race(setting, [
    {
      name: 'footprint',
      commands: [ask('footprint', meter, '--zone', zone, '--tz', TIME_ZONE)],
      answers: ([printed]) => ({ footprint: printed! }),
    },
    {
      name: '`query query1 --zone`',
      commands: [ask('query', 'query1', '--zone', zone)],
      answers: ([printed]) => ({ query1_yearly: printed! }),
    },
    {
      name: 'footprint of minutes',
      commands: [ask('footprint', minutes, '--zone', zone, '--tz', TIME_ZONE)],
      answers: ([printed]) => ({ minutes: printed! }),
    },
  ]);
  const sql = `SELECT sum(hour(datetime) * carbon_intensity) / 1000 AS emissions_kg FROM electricity
    WHERE zone = '${zone}' AND year = 2024`;
  const { stdout } = await workspace.execute(ask('sql', sql));
  for (const printed of [ours.answers.footprint!, byMinute.answers.minutes!]) {
    const [names, values] = printed.split('\n').map((line) => line.split(','));
    const emissions = `emissions_kg\n${values![names!.indexOf('emissions_kg')]}`;
    requireSameAnswers(
      { name: 'SQL', answers: { emissions: stdout } },
      { name: 'footprint', answers: { emissions } },
    );
  }
  return [
    {
      ...compare('World: `footprint` of a year of quarter-hours', ours, [query], within(1.5)),
      cause: "the meter's reader runs once, before V8 has compiled it, and a named time zone starts Intl.",
    },
    compare(
      'World: `footprint` of a year of minutes',
      byMinute,
      [{ ...ours, name: 'quarter-hours' }],
      within(5),
    ),
  ];
};
