import { counted, listed } from '../../base/words.js';
import type { IngestSummary } from '../../ingest/summary.js';

export function describeIngest(summary: IngestSummary): string[] {
  const {
    filesRead,
    filesUnchanged,
    hoursAdded,
    hoursRevised,
    countries,
    plants,
    refused,
    feeds = [],
    dayAheadHours = 0,
  } = summary;
  const changes = [
    hoursAdded > 0 && `${counted(hoursAdded, 'hour')} added`,
    hoursAdded < 0 && `${counted(-hoursAdded, 'hour')} withdrawn`,
    hoursRevised > 0 && `${counted(hoursRevised, 'hour')} revised`,
    plants > 0 && counted(plants, 'power plant'),
    dayAheadHours > 0 && `${counted(dayAheadHours, 'hour')} of day-ahead figures`,
  ].filter(Boolean);
  const read = [filesRead > 0 && counted(filesRead, 'file'), listed(feeds)].filter(Boolean).join(' and ');
  return [
    read !== '' && `Read ${read}: ${changes.join(', ') || 'nothing new'}.`,
    countries.length > 0 &&
      `Wrote ${counted(countries.length, 'country', 'countries')}: ${listed(countries)}.`,
    filesUnchanged > 0 && `Skipped ${counted(filesUnchanged, 'unchanged file')}.`,
    refused.length > 0 && `Left out ${counted(refused.length, 'bad file')}:`,
    ...refused.map(({ message }) => `  ${message.replaceAll('\n', '\n    ')}`),
  ].filter((line) => line !== false);
}
