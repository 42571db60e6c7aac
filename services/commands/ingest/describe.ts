import { counted, listed } from '../../base/words.js';
import type { IngestSummary } from '../../ingest/summary.js';
import { describeDayAhead } from '../../lake/versions/log.js';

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
    dayAheadHours,
    dayAheadRevised,
    dayAheadRemoved,
  } = summary;
  const dayAhead = describeDayAhead({
    added: dayAheadHours,
    revised: dayAheadRevised,
    removed: dayAheadRemoved,
  });
  const changes = [
    hoursAdded > 0 && `${counted(hoursAdded, 'hour')} added`,
    hoursAdded < 0 && `${counted(-hoursAdded, 'hour')} withdrawn`,
    hoursRevised > 0 && `${counted(hoursRevised, 'hour')} revised`,
    plants > 0 && counted(plants, 'power plant'),
    ...dayAhead,
  ].filter(Boolean);
  const read = [filesRead > 0 && counted(filesRead, 'file'), listed(feeds)].filter(Boolean).join(' and ');
  return [
    read !== '' && `Read ${read}: ${changes.join(', ') || 'nothing new'}.`,
    read === '' && dayAhead.length > 0 && `Read the day ahead: ${dayAhead.join(', ')}.`,
    countries.length > 0 &&
      `Wrote ${counted(countries.length, 'country', 'countries')}: ${listed(countries)}.`,
    filesUnchanged > 0 && `Skipped ${counted(filesUnchanged, 'unchanged file')}.`,
    refused.length > 0 && `Left out ${counted(refused.length, 'bad file')}:`,
    ...refused.map(({ message }) => `  ${message.replaceAll('\n', '\n    ')}`),
  ].filter((line) => line !== false);
}
