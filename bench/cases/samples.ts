import { open } from 'node:fs/promises';
import { zoneAt } from '../../services/commands/sample/zones.js';
import { DAY_MS, HOUR_MS } from '../../services/base/durations.js';
import { requireSameAnswers } from '../answers.js';
import type { Case } from '../case.js';
import { gridlake } from '../command.js';
import { race } from '../race.js';
import { compare, within } from '../table.js';
import { peakOf } from './memory.js';

const FIRST = Date.UTC(2024, 4);

/** A sample a second as nvidia-smi writes them, each a few milliseconds late. Returns their kWh. */
async function writeLog(path: string, days: number): Promise<number> {
  const timeOf = (second: number) => FIRST + second * 1000 + ((second * 7) % 10);
  const file = await open(path, 'w');
  await file.write('timestamp, index, power.draw [W]\n');
  let wattMs = 0;
  for (let hour = 0; hour < (days * DAY_MS) / HOUR_MS; hour++) {
    const lines = Array.from({ length: 3600 }, (_, at) => {
      const second = hour * 3600 + at;
      const watts = 100 + ((second * 7919) % 20_000) / 100;
      const stamp = new Date(timeOf(second))
        .toISOString()
        .replaceAll('-', '/')
        .replace('T', ' ')
        .slice(0, -1);
      wattMs += watts * (timeOf(second + 1) - timeOf(second));
      return `${stamp}, 0, ${watts.toFixed(2)} W\n`;
    });
    await file.write(lines.join(''));
  }
  await file.close();
  return wattMs / HOUR_MS / 1000;
}

export const samples: Case = async (setting) => {
  const { workspace } = setting;
  const flags = [
    '--zone',
    zoneAt(0).id,
    '--tz',
    'UTC',
    '--lake',
    await workspace.lake(2),
    '--output',
    'json',
  ];
  async function contender(name: string, days: number) {
    const log = workspace.path(`${days}-days.csv`);
    const csvOf = (kwh: number) => ({ [name]: `energy_kwh\n${kwh.toPrecision(6)}` });
    const written = { name: 'what was written', answers: csvOf(await writeLog(log, days)) };
    function answers([printed]: string[]) {
      const read = csvOf((JSON.parse(printed!) as [{ energy_kwh: number }])[0].energy_kwh);
      requireSameAnswers(written, { name, answers: read });
      return read;
    }
    return { name, log, commands: [gridlake('footprint', log, ...flags)], answers };
  }
  const contenders = [await contender('a month', 30), await contender('a tenth of it', 3)] as const;
  const [month, tenth] = await race(setting, contenders);
  const { line } = await peakOf(workspace, 'footprint', contenders[0].log, ...flags);
  return [
    compare('`footprint` of a month of one-second samples', month, [tenth], within(12)),
    { ...line, work: 'Its peak memory' },
  ];
};
