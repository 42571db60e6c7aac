// The routes that mirror a command: the report, `when` and `query`.
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { z } from 'zod';
import query from '../commands/query.js';
import when from '../commands/when.js';
import { Refusal } from './refusal.js';
import { NO_QUERY, parameterOf, parametersOf, route, sendsGzip } from './route.js';
import { versionKey } from './served-lake.js';
import { OUTPUT, sendTable, TABLE, wantsCsv } from './table-route.js';

const HTML_TYPE = 'text/html; charset=utf-8';

export const COMMAND_ROUTES = [
  route({
    path: '/',
    summary:
      'The report, which refreshes itself. While the lake is empty, a browser gets a page that says so',
    query: NO_QUERY,
    answers: { 'text/html': z.string() },
    async answer(_, exchange) {
      const { lake, request, reply } = exchange;
      const state = await lake.state();
      if (state.manifest.version === 0 || state.scope?.length === 0) {
        reply.header('refresh', 3);
        if (!request.headers.accept?.includes('text/html'))
          throw new Refusal(503, 'the lake has no data yet');
        reply.code(503).type(HTML_TYPE);
        return (await import('../report/waiting-page.js')).waitingPage();
      }
      const { gzipped, drawnAt } = await lake.keep('report', { zones: state.scope }, versionKey(state));
      reply.type(HTML_TYPE).header('gridlake-drawn-at', drawnAt);
      return sendsGzip(exchange) ? gzipped : promisify(gunzip)(gzipped);
    },
  }),
  route({
    path: '/api/when',
    summary: 'The cleanest start for a load, as `gridlake when` gives it',
    query: z.strictObject({
      ...parametersOf(when.options),
      zone: parameterOf(when.options.zones),
      output: OUTPUT,
    }),
    answers: TABLE,
    async answer({ zone, output, ...options }, exchange) {
      const { lake, request } = exchange;
      const asked = { ...options, zones: await lake.idsOf(zone), isCsv: wantsCsv(output, request) };
      return sendTable(await lake.ask('when', asked, request.signal), exchange);
    },
  }),
  route({
    path: '/api/results/:name',
    params: z.object({ name: z.string() }),
    summary: 'A result, computed afresh as `gridlake query` does',
    query: z.strictObject({
      ...parametersOf(query.options),
      zone: parameterOf(query.options.zones).optional(),
      output: OUTPUT,
    }),
    answers: TABLE,
    async answer({ zone, output, ...period }, exchange) {
      const { lake, request } = exchange;
      const { name } = request.params as { name: string };
      const zones = zone ? await lake.idsOf(zone) : (await lake.state()).scope;
      if (zones?.length === 0) throw new Refusal(404, 'the lake has no zone yet');
      const asked = { name, zones, ...period, isCsv: wantsCsv(output, request) };
      return sendTable(await lake.ask('result', asked, request.signal), exchange);
    },
  }),
];
