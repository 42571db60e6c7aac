// What the routes that answer with a table have in common.
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { type Exchange, JSON_TYPE, sendsGzip } from './route.js';
import type { WrittenTable } from './written-table.js';

export const OUTPUT = z.enum(['json', 'csv']).optional().describe('json, unless Accept asks for text/csv');

export const ROW = z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()]));

export const tableWith = (fields: z.ZodRawShape) => ({
  [JSON_TYPE]: z.object({
    rows: z.array(ROW),
    ...fields,
    basis: z.array(z.string()),
    warnings: z.array(z.string()),
  }),
  'text/csv': z.string(),
});

export const TABLE = tableWith({});

export const wantsCsv = (output: string | undefined, { headers }: FastifyRequest): boolean =>
  (output ?? (headers.accept?.startsWith('text/csv') && 'csv')) === 'csv';

const ONE_PACKET = 1400;

const asHeader = (lines: string[]): string =>
  JSON.stringify(lines).replace(
    /[^ -~]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export function sendTable({ body, notes }: WrittenTable, exchange: Exchange): Uint8Array | Promise<Buffer> {
  if (notes)
    exchange.reply
      .type('text/csv; charset=utf-8')
      .headers({ 'gridlake-basis': asHeader(notes.basis), 'gridlake-warnings': asHeader(notes.warnings) });
  return body.length > ONE_PACKET && sendsGzip(exchange) ? promisify(gzip)(body, { level: 1 }) : body;
}
