// The routes that mirror a command: the report, `when` and `query`.
import { z } from 'zod';
import query from '../commands/query.js';
import when from '../commands/when.js';
import { resultCsv } from '../publish/result-csv.js';
import type { Answer } from '../commands/answer.js';
import { Refusal } from './refusal.js';
import { type Exchange, JSON_TYPE, NO_QUERY, parameterOf, parametersOf, route } from './route.js';
import { type ServedLake, versionKey } from './served-lake.js';

const output = z.enum(['json', 'csv']).optional().describe('json, unless Accept asks for text/csv');

const TABLE = {
  [JSON_TYPE]: z.object({
    rows: z.array(z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]))),
    basis: z.array(z.string()),
    warnings: z.array(z.string()),
  }),
  'text/csv': z.string(),
};

const asHeader = (lines: string[]): string =>
  JSON.stringify(lines).replace(
    /[^ -~]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

function printed({ columns, rows, basis, warnings }: Answer, output: string | undefined, exchange: Exchange) {
  const { request, reply } = exchange;
  if ((output ?? (request.headers.accept?.startsWith('text/csv') && 'csv')) !== 'csv')
    return { rows, basis, warnings };
  // A CSV has no place for them.
  reply.headers({ 'gridlake-basis': asHeader(basis), 'gridlake-warnings': asHeader(warnings) });
  reply.type('text/csv; charset=utf-8');
  return resultCsv({ columns, rows });
}

const idsOf = (lake: ServedLake, given: readonly string[]): Promise<string[]> =>
  Promise.all(given.map(async (each) => (await lake.zone(each)).zone));

export const COMMAND_ROUTES = [
  route({
    path: '/',
    summary: 'The report, which refreshes itself',
    query: NO_QUERY,
    answers: { 'text/html': z.string() },
    async answer(_, { lake, reply }) {
      const state = await lake.state();
      if (state.manifest.version === 0 || state.scope?.length === 0) {
        reply.header('refresh', 3);
        throw new Refusal(503, 'the lake has no data yet. This page tries again by itself');
      }
      const { page, drawnAt } = await lake.keep('report', { zones: state.scope }, versionKey(state));
      reply.type('text/html; charset=utf-8').header('gridlake-drawn-at', drawnAt);
      return page;
    },
  }),
  route({
    path: '/api/when',
    summary: 'The cleanest start for a load, as `gridlake when` gives it',
    query: z.strictObject({ ...parametersOf(when.options), zone: parameterOf(when.options.zones), output }),
    answers: TABLE,
    async answer({ zone, output, ...options }, exchange) {
      const zones = await idsOf(exchange.lake, zone);
      const answer = await exchange.lake.ask('when', { ...options, zones }, exchange.request.signal);
      return printed(answer, output, exchange);
    },
  }),
  route({
    path: '/api/results/:name',
    params: z.object({ name: z.string() }),
    summary: 'A result, computed afresh as `gridlake query` does',
    query: z.strictObject({
      ...parametersOf(query.options),
      zone: parameterOf(query.options.zones).optional(),
      output,
    }),
    answers: TABLE,
    async answer({ zone, output, ...period }, exchange) {
      const { lake, request } = exchange;
      const { name } = request.params as { name: string };
      const zones = zone ? await idsOf(lake, zone) : (await lake.state()).scope;
      if (zones?.length === 0) throw new Refusal(404, 'the lake has no zone yet');
      return printed(await lake.ask('result', { name, zones, ...period }, request.signal), output, exchange);
    },
  }),
];
