import { TimeZone } from '../../base/time-zone.js';
import { unitIn, unitOfText } from '../units.js';
import type { Topic } from '../vocabulary.js';
import { hasAny, saysElectricity, topicsOf } from '../words.js';

/** The zone of a column whose name states one, such as "Time (UTC)" or "Start (GMT+1)". */
export function zoneIn(name: string): TimeZone | undefined {
  const [stated, sign = '+', hours = '0', minutes = '00'] =
    /(?<![a-z])(?:utc|gmt)(?![a-z]|\/)(?: ?([+-])(\d\d?)(?::?(\d\d))?)?/i.exec(name) ?? [];
  return stated ? new TimeZone(`${sign}${hours.padStart(2, '0')}:${minutes}`) : undefined;
}

/** A meter's id stands after its key, beside it, or below it in a table. */
function meterIn(above: string[][]): string | undefined {
  for (const [line, row] of above.entries()) {
    const cell = row.findIndex((text) => topicsOf(text.split(':')[0]!).has('meter'));
    if (cell < 0) continue;
    const id = [row[cell]!.split(':')[1]?.trim(), row[cell + 1], above[line + 1]?.[cell]].find((text) =>
      /^\S*\d\S*$/.test(text ?? ''),
    );
    if (id) return id;
  }
  return undefined;
}

/** What the lines above a header say of the table. Where they say two things, they say nothing. */
export function readAbove(above: string[][]) {
  // The unit of a total or of a contract need not be that of the readings.
  const cells = above
    .flatMap((row) => (hasAny(topicsOf(row[0] ?? ''), 'total', 'notEnergy') ? [] : row))
    .filter(Boolean);
  const bare = cells.filter((text) => unitOfText(text) && unitIn(text));
  const units = bare.length > 0 ? bare : cells.filter((text) => unitIn(text));
  // "CSV export" and "Exported on" speak of the file.
  const said = cells
    .filter(
      (text) =>
        text.length < 60 &&
        (!/export/i.test(text) ||
          (/^export$|energ|grid|kwh/i.test(text) && !/data|csv|file|report/i.test(text))),
    )
    .map(topicsOf);
  const flows = (['import', 'consumption', 'export', 'generation'] as const).filter((flow) =>
    said.some((topics) => topics.has(flow)),
  );
  const [takes, gives] = [
    flows.includes('import') || flows.includes('consumption'),
    flows.includes('export') || flows.includes('generation'),
  ];
  const topics: Topic[] = takes === gives ? [] : flows;
  if (cells.some((text) => /^(natural )?ga[sz]$/i.test(text)) && !cells.some(saysElectricity))
    topics.push('otherFuel');
  return {
    unit: new Set(units.map(unitIn)).size === 1 ? units[0] : undefined,
    topics,
    meter: meterIn(above),
  };
}
