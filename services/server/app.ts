import cors from '@fastify/cors';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { z } from 'zod';
import { codeOf, userFacing } from '../base/errors.js';
import { lazily } from '../base/lazily.js';
import { COMMAND_ROUTES } from './commands.js';
import { comparisonRoute } from './comparison.js';
import { ELECTRICITY_MAPS_ROUTES } from './electricity-maps.js';
import { FOOTPRINT_ROUTE } from './footprint.js';
import { checkHost, checkOrigin, tokenCheck } from './guard.js';
import { HOURS_ROUTE } from './hours.js';
import { SERVER_LIMITS } from './limits.js';
import { HEALTH_PATH, MONITORING_ROUTES } from './monitoring.js';
import { errorBody, Refusal } from './refusal.js';
import { checkedQuery, JSON_TYPE, NO_QUERY, type Route } from './route.js';
import type { ServedLake } from './served-lake.js';

export interface Access {
  token?: string;
  /** The host names that it answers to besides loopback's, or undefined for any. */
  hosts?: readonly string[];
  /** The origins whose pages may read it. */
  origins: readonly string[];
}

const HEADERS = {
  'content-type': `${JSON_TYPE}; charset=utf-8`,
  'cache-control': 'no-store',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
};

function refusalFor(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  const { statusCode = 500 } = error as { statusCode?: number };
  return statusCode < 500 && codeOf(error)?.startsWith('FST_')
    ? new Refusal(statusCode, 'that address is malformed, or too long')
    : undefined;
}

function noRouteFor({ method, url }: FastifyRequest, reply: FastifyReply): Refusal {
  const allowed = url.split('?')[0] === FOOTPRINT_ROUTE.path ? ['POST'] : ['GET', 'HEAD'];
  if (allowed.includes(method)) return new Refusal(404, 'there is no such route. /openapi.json lists them');
  reply.header('allow', allowed.join(', '));
  return new Refusal(405, `this address does not take ${method}. Use ${allowed[0]}`);
}

export async function appOf(
  lake: ServedLake,
  out: string,
  { token, hosts, origins }: Access,
  warn: (message: string) => void,
): Promise<FastifyInstance> {
  const { connections, requestMs, answerMs } = SERVER_LIMITS;
  function refuse(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    let refusal = refusalFor(error);
    // Not the query, in which a client may have put its token.
    const [path] = request.url.split('?');
    if (codeOf(error) === 'FST_ERR_HANDLER_TIMEOUT') {
      refusal = new Refusal(503, `there was no answer within the limit of ${answerMs / 1000} s`);
      warn(`${path} was given up: ${refusal.message}`);
    } else if (!refusal) {
      const isClientGone = error instanceof Error && error.name === 'AbortError' && request.signal.aborted;
      warn(
        isClientGone
          ? `${path} was given up: its client has gone`
          : `${path} failed: ${userFacing(error).message}`,
      );
      refusal = new Refusal(503, "the lake could not be read. The server's log has the cause");
    }
    if (refusal.statusCode === 401)
      reply.header('www-authenticate', 'Basic realm="gridlake", charset="UTF-8"');
    void reply.code(refusal.statusCode).type(JSON_TYPE).send(errorBody(refusal));
  }

  const app = Fastify({
    requestTimeout: requestMs,
    connectionTimeout: requestMs,
    keepAliveTimeout: requestMs / 2,
    handlerTimeout: answerMs,
    // Node would look for late requests only every 30 s.
    http: { headersTimeout: requestMs, connectionsCheckingInterval: requestMs / 40 },
    forceCloseConnections: true,
    routerOptions: { ignoreTrailingSlash: true, ignoreDuplicateSlashes: true },
    frameworkErrors: refuse,
  });
  app.server.maxConnections = connections;
  app.setErrorHandler(refuse);
  // A route reads its body itself, as a stream.
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  if (origins.length > 0)
    await app.register(cors, {
      origin: origins.includes('*') ? '*' : [...origins],
      methods: 'GET, HEAD',
      exposedHeaders: ['gridlake-basis', 'gridlake-warnings'],
    });

  const checkToken = token ? tokenCheck(token) : undefined;
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(HEADERS);
    if (hosts) checkHost(request.headers, hosts);
    if (request.routeOptions.url !== HEALTH_PATH) checkToken?.(request.headers);
    if (request.is404) throw noRouteFor(request, reply);
    if (request.method === 'POST') {
      checkOrigin(request.headers, hosts);
      // A file is known by its bytes, whatever type a client gives it.
      delete request.headers['content-type'];
    }
    // A client that waits for its answer is not idle.
    request.socket.setTimeout(0);
    done();
  });
  app.addHook('onSend', (request, _reply, _payload, done) => {
    request.socket.setTimeout(requestMs);
    done();
  });

  const routes: Route[] = [
    ...ELECTRICITY_MAPS_ROUTES,
    ...COMMAND_ROUTES,
    HOURS_ROUTE,
    FOOTPRINT_ROUTE,
    comparisonRoute(out),
    ...MONITORING_ROUTES,
    {
      path: '/openapi.json',
      summary: 'This description',
      query: NO_QUERY,
      answers: { [JSON_TYPE]: z.looseObject({ openapi: z.string() }) },
      answer: () => description.get(),
    },
  ];
  const description = lazily(async () =>
    (await import('./openapi.js')).openApiOf(routes, checkToken !== undefined),
  );
  for (const each of routes)
    app[each.body ? 'post' : 'get'](each.path, (request, reply) =>
      each.answer(checkedQuery(each, request.query), { lake, request, reply }),
    );
  return app;
}
