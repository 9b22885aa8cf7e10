/** The read-only JSON API. */
import { Router, type Request, type RequestHandler, type Response } from 'express';
import { badRequest, quote, UddiError, type ErrorCode } from '../model/errors.js';
import type { Registry } from '../context/registry.js';
import { BASIC_CHALLENGE, statusOfRefusal } from '../soap/endpoint.js';
import { publicError } from '../soap/fault.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import { ENTITY_RESOURCES } from './entities.js';
import { openApiDocument, type Refusal } from './openapi.js';
import { TAXONOMY_RESOURCES } from './taxonomies.js';

const RESOURCES = [...ENTITY_RESOURCES, ...TAXONOMY_RESOURCES];
const NAMES_NOTHING: ErrorCode[] = ['E_invalidKeyPassed', 'E_invalidValue'];

/** An unknown key is "not found" in a path, and a wrong parameter in a search. */
function statusOf({ code, details }: UddiError, request: Request): number {
  if (code === 'E_busy') return 503;
  if (details.serverFault) return 500;
  if (NAMES_NOTHING.includes(code) && Object.keys(request.params).length > 0) return 404;
  return statusOfRefusal(code) === 500 ? 400 : statusOfRefusal(code);
}

function refuse(response: Response, status: number, { code, errno, message }: UddiError): void {
  if (status === 401) response.set('WWW-Authenticate', BASIC_CHALLENGE);
  response.status(status).json({ error: { code, errno, message } } satisfies Refusal);
}

function queryOf({ url }: Request): URLSearchParams {
  return new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
}

export function apiRoutes(registry: Registry, access: Gatekeeper): Router {
  const fail = (error: unknown, request: Request, response: Response): void => {
    // Express throws a URIError for a path that cannot be decoded.
    const cause = error instanceof URIError ? badRequest('The path is not valid percent-encoded UTF-8.') : error;
    const refusal = publicError(cause, registry.log, access.callerOf(request));
    refuse(response, statusOf(refusal, request), refusal);
  };
  const serve =
    (answer: (view: Registry, request: Request) => unknown): RequestHandler =>
    async (request, response) => {
      try {
        response.json(await answer(await access.reader(request), request));
      } catch (error) {
        fail(error, request, response);
      }
    };

  const router = Router();
  router.use((request, response, next) => {
    response.set('X-Content-Type-Options', 'nosniff');
    if (request.method === 'GET' || request.method === 'HEAD') {
      next();
      return;
    }
    response.set('Allow', 'GET, HEAD');
    refuse(response, 405, new UddiError('E_unsupported', 'The JSON API only reads. Publish at /uddi/publishing.'));
  });
  router.get(
    ['/', '/openapi.json'],
    serve((_view, { baseUrl }) => openApiDocument(RESOURCES, baseUrl, access.inquiryIsProtected)),
  );
  for (const resource of RESOURCES) {
    router.get(
      resource.path.replace(/\{(\w+)\}/g, ':$1'),
      serve((view, request) => resource.answer(view, request.params, queryOf(request))),
    );
  }
  router.use(({ baseUrl, path }, response) => {
    const message = `There is nothing at ${quote(baseUrl + path)}. ${baseUrl}/openapi.json lists what there is.`;
    refuse(response, 404, new UddiError('E_unsupported', message));
  });
  return router.use((error: unknown, request: Request, response: Response, _next: unknown) =>
    fail(error, request, response),
  );
}
