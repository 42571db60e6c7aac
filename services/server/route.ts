import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { isInLibrary, type Option, type Options } from '../base/options.js';
import { Refusal } from './refusal.js';
import type { ServedLake } from './served-lake.js';

export interface Exchange {
  lake: ServedLake;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** Requests are checked, and /openapi.json is written, from this one description. */
export interface Route<Query extends z.ZodObject = z.ZodObject> {
  /** With `:name` for a part that varies. */
  path: string;
  params?: z.ZodObject;
  summary: string;
  /** What the body is, for a route that takes POST in place of GET. */
  body?: string;
  query: Query;
  /** By media type. */
  answers: Record<string, z.ZodType>;
  answer(query: z.output<Query>, exchange: Exchange): unknown;
}

export const route = <Query extends z.ZodObject>(described: Route<Query>): Route => described;

export const JSON_TYPE = 'application/json';
export const NO_QUERY = z.object({});

/** Whether the client takes gzip. If so, the answer is marked as that. */
export function sendsGzip({ request, reply }: Exchange): boolean {
  const takesIt = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(String(request.headers['accept-encoding']));
  if (takesIt) reply.header('content-encoding', 'gzip');
  return takesIt;
}

/** A plus that was not escaped arrives as a space. */
const withPlus = (text: string): string => text.replace(/(T\S+) (\d\d(?::?\d\d)?)$/i, '$1+$2');

export const TIME = z.string().overwrite(withPlus);

const MOST_REPEATS = 50;

export function parameterOf<Value>(option: Option<Value>): z.ZodType<Value> {
  const { about, word, parse, holds, needs, needsTyped = needs, repeats, schema } = option;
  const one = z
    .string()
    .transform((text) => parse(word === 'time' ? withPlus(text) : text))
    .refine(holds, `Give ${needsTyped}`)
    .meta(schema);
  const listed = (given: unknown): unknown => [given].flat();
  return (repeats ? z.preprocess(listed, z.array(one).max(MOST_REPEATS)) : one).describe(
    about,
  ) as z.ZodType<Value>;
}

/** The options of a command that a client may give, by their names in the library. A route takes `zones` as `zone`. */
export const parametersOf = (options: Options): object =>
  Object.fromEntries(
    Object.entries(options)
      .filter(([name, option]) => isInLibrary(option) && !option.ownerOnly && name !== 'zones')
      .map(([name, option]) => [name, parameterOf(option).optional()]),
  );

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
  if (Array.isArray(value) && issue.path.length === 1)
    throw new Refusal(400, `the parameter ${name} is given too often`);
  throw new Refusal(400, `${name} cannot be ${JSON.stringify(value)}. ${issue.message}`);
}
