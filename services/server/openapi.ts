import { z } from 'zod';
import { version } from '../base/version.js';
import { ERROR } from './refusal.js';
import { JSON_TYPE, type Route } from './route.js';

function schemaOf(type: z.ZodType) {
  const schema = z.toJSONSchema(type);
  delete schema.$schema;
  return schema;
}

const contentOf = (answers: Route['answers']) =>
  Object.fromEntries(Object.entries(answers).map(([media, type]) => [media, { schema: schemaOf(type) }]));

function operationOf({ path, summary, query, answers }: Route) {
  const inPath = [...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  const inQuery = Object.entries<z.ZodType>(query.shape).map(([name, type]) => ({
    name,
    in: 'query',
    required: !type.safeParse(undefined).success,
    description: type.description,
    schema: schemaOf(type),
  }));
  return {
    summary,
    parameters: [...inPath, ...inQuery],
    responses: {
      200: { description: summary, content: contentOf(answers) },
      default: { $ref: '#/components/responses/Refusal' },
    },
  };
}

export const openApiOf = (routes: readonly Route[], needsToken: boolean) => ({
  openapi: '3.1.0',
  info: { title: 'gridlake', version: version() },
  paths: Object.fromEntries(
    routes.map((each) => [each.path.replace(/:(\w+)/g, '{$1}'), { get: operationOf(each) }]),
  ),
  security: needsToken ? [{ authToken: [] }, { bearer: [] }] : [],
  components: {
    responses: {
      Refusal: { description: 'Why there is no answer', content: contentOf({ [JSON_TYPE]: ERROR }) },
    },
    securitySchemes: {
      authToken: { type: 'apiKey', in: 'header', name: 'auth-token' },
      bearer: { type: 'http', scheme: 'bearer' },
    },
  },
});
