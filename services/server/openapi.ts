import { z } from 'zod';
import { createDocument } from 'zod-openapi';
import { version } from '../base/version.js';
import { ERROR } from './refusal.js';
import { JSON_TYPE, type Route } from './route.js';

const contentOf = (answers: Route['answers']) =>
  Object.fromEntries(Object.entries(answers).map(([media, schema]) => [media, { schema }]));

const REFUSAL = {
  id: 'Refusal',
  description: 'Why there is no answer',
  content: contentOf({ [JSON_TYPE]: ERROR }),
};

const operationOf = ({ summary, params = z.object({}), body, query, answers }: Route) => ({
  summary,
  ...(body && { requestBody: { description: body, required: true, content: { '*/*': {} } } }),
  requestParams: { path: params, query },
  responses: {
    200: { description: summary, content: contentOf(answers) },
    default: REFUSAL,
  },
});

export const openApiOf = (routes: readonly Route[], needsToken: boolean): object =>
  createDocument({
    openapi: '3.1.0',
    info: { title: 'gridlake', version: version() },
    paths: Object.fromEntries(
      routes.map((each) => [
        each.path.replace(/:(\w+)/g, '{$1}'),
        { [each.body ? 'post' : 'get']: operationOf(each) },
      ]),
    ),
    security: needsToken ? [{ authToken: [] }, { bearer: [] }] : [],
    components: {
      securitySchemes: {
        authToken: { type: 'apiKey', in: 'header', name: 'auth-token' },
        bearer: { type: 'http', scheme: 'bearer' },
      },
    },
  });
