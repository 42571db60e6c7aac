import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Refusal } from './refusal.js';
import type { ServedLake } from './served-lake.js';

export interface Exchange {
  lake: ServedLake;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** A GET route. Requests are checked, and /openapi.json is written, from this one description. */
export interface Route<Query extends z.ZodObject = z.ZodObject> {
  /** With `:name` for a part that varies. */
  path: string;
  summary: string;
  query: Query;
  /** By media type. */
  answers: Record<string, z.ZodType>;
  answer(query: z.output<Query>, exchange: Exchange): unknown;
}

export const route = <Query extends z.ZodObject>(described: Route<Query>): Route => described;

export const JSON_TYPE = 'application/json';
export const NO_QUERY = z.object({});

/** Number('') is 0, so the text is checked first. */
export const decimal = (number: z.ZodNumber) =>
  z.preprocess((text) => (/^-?\d*\.?\d+$/.test(String(text)) ? Number(text) : text), number);

/** A plus that was not escaped arrives as a space. */
export const TIME = z.string().overwrite((text) => text.replace(/(T\S+) (\d\d(?::?\d\d)?)$/i, '$1+$2'));

export function checkedQuery({ query }: Route, given: unknown): Record<string, unknown> {
  const parsed = query.safeParse(given);
  if (parsed.success) return parsed.data;
  const issue = parsed.error.issues[0]!;
  if (issue.code === 'unrecognized_keys')
    throw new Refusal(
      400,
      `there is no parameter ${issue.keys[0]}. Use ${Object.keys(query.shape).join(', ')}`,
    );
  const name = String(issue.path[0]);
  const value = (given as Record<string, unknown>)[name];
  if (value === undefined) throw new Refusal(400, `the parameter ${name} is missing`);
  if (Array.isArray(value)) throw new Refusal(400, `the parameter ${name} is given too often`);
  throw new Refusal(400, `${name} cannot be ${JSON.stringify(value)}. ${issue.message}`);
}
