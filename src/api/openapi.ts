import { isInPath, type Resource } from './resource.js';
import { described, integer, object, text, type JsonSchema, type TypeOf } from './shapes.js';

const refusal = object('Refusal', {
  error: object('UddiError', {
    code: described(text, 'The UDDI code, such as E_invalidKeyPassed.'),
    errno: integer,
    message: described(text, 'A sentence that names what is at fault.'),
  }),
});

export type Refusal = TypeOf<typeof refusal>;

const REFUSALS =
  '400: a parameter is wrong. 401 or 403: it needs other credentials. 404: the path names nothing. 409: an undo is refused. 410: the cursor is too old. 500 or 503: the registry failed.';

function response(description: string, { schema }: Resource['reply']): JsonSchema {
  return { description, content: { 'application/json': { schema } } };
}

function operationOf(resource: Resource): JsonSchema {
  const { operationId, summary, reply } = resource;
  const parameters = Object.entries(resource.parameters).map(([name, { description, schema, required = false }]) => ({
    name,
    in: isInPath(resource, name) ? 'path' : 'query',
    description,
    required,
    schema,
  }));
  return {
    operationId,
    summary,
    parameters,
    ...(resource.personal && { security: [{ basic: [] }] }),
    responses: { 200: response(summary, reply), default: response(REFUSALS, refusal) },
  };
}

export function openApiDocument(resources: Resource[], baseUrl: string, isProtected: boolean): JsonSchema {
  const schemas = [refusal, ...resources.map(({ reply }) => reply)].flatMap(({ components }) =>
    Object.entries(components),
  );
  return {
    openapi: '3.1.0',
    info: { title: 'uddi-registry', version: '1', description: 'Reads a UDDI registry, and undoes changes to it.' },
    servers: [{ url: baseUrl }],
    security: isProtected ? [{ basic: [] }] : [],
    paths: Object.fromEntries(
      resources.map((resource) => [resource.path, { [resource.method ?? 'get']: operationOf(resource) }]),
    ),
    components: { schemas: Object.fromEntries(schemas), securitySchemes: { basic: { type: 'http', scheme: 'basic' } } },
  };
}
