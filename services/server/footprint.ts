import { z } from 'zod';
import { byteSize } from '../base/words.js';
import footprint from '../commands/footprint.js';
import { SERVER_LIMITS } from './limits.js';
import { parameterOf, parametersOf, route } from './route.js';
import { OUTPUT, ROW, sendTable, tableWith, wantsCsv } from './table-route.js';

/** Each is named, so that an option which comes later and names a file is out of a client's reach. */
// prettier-ignore
const ALLOWED = [
  'factor', 'by', 'from', 'to', 'intensity', 'shift', 'partial',
  'tz', 'dateOrder', 'decimal', 'encoding', 'headerRow', 'where', 'dateColumn',
  'timeColumn', 'durationColumn', 'keep', 'stamp', 'interval', 'durationUnit', 'unit', 'endColumn', 'energyColumn',
  'exportColumn', 'generationColumn', 'maxKw', 'meter', 'values', 'gaps', 'explain',
] as const satisfies (keyof typeof footprint.options)[];

export const FOOTPRINT_ROUTE = route({
  path: '/api/footprint',
  summary: "The footprint of a meter's file, as `gridlake footprint` gives it",
  body: `The file as it is, of up to ${byteSize(SERVER_LIMITS.uploadBytes)}. It is not kept`,
  query: z.strictObject({
    zone: parameterOf(footprint.options.zones)
      .refine((zones) => zones.length === 1)
      .describe('The zone of the grid, by id or name.'),
    name: z.string().min(1).max(255).default('the file').describe('What messages call the file'),
    ...parametersOf(Object.fromEntries(ALLOWED.map((name) => [name, footprint.options[name]]))),
    output: OUTPUT,
  }),
  answers: tableWith({ total: ROW.describe('Of the whole file. Without `by`, there are no other rows') }),
  async answer({ zone, name, output, ...flags }, exchange) {
    const { lake, request, reply } = exchange;
    const options = { ...flags, zones: await lake.idsOf(zone) };
    // The request's own signal fires as soon as its body has been read.
    const gone = new AbortController();
    reply.raw.once('close', () => gone.abort());
    const asked = { name, options, isCsv: wantsCsv(output, request) };
    return sendTable(await lake.uploads.footprint(request.raw, asked, gone.signal), exchange);
  },
});
