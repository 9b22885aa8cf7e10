/** The JSON API. It only reads, except for undo. */
import { Router, type Request, type RequestHandler, type Response } from 'express';
import { badRequest, quote, UddiError, type ErrorCode } from '../model/errors.js';
import type { Actor, Registry } from '../context/registry.js';
import { BASIC_CHALLENGE, statusOfRefusal } from '../soap/endpoint.js';
import { publicError } from '../soap/fault.js';
import type { Gatekeeper } from '../context/gatekeeper.js';
import { GROUP } from '../model/accounts.js';
import { atomFeed } from './atom.js';
import { changeFeed } from './changes.js';
import { CONTRACT_RESOURCES } from './contracts.js';
import { ENTITY_RESOURCES } from './entities.js';
import { HEALTH_RESOURCES } from './health.js';
import { HISTORY_RESOURCES } from './history.js';
import { openApiDocument, type Refusal } from './openapi.js';
import { checkPost } from './posting.js';
import type { Resource } from './resource.js';
import { wordSearch } from './search.js';
import { TAXONOMY_RESOURCES } from './taxonomies.js';

const RESOURCES = [
  ...ENTITY_RESOURCES,
  ...TAXONOMY_RESOURCES,
  wordSearch,
  ...HEALTH_RESOURCES,
  changeFeed,
  ...HISTORY_RESOURCES,
  ...CONTRACT_RESOURCES,
];
const NAMES_NOTHING: ErrorCode[] = ['E_invalidKeyPassed', 'E_invalidValue'];
const MEMBERS = [GROUP.publisher, GROUP.admin];

/** An unknown key is "not found" in a path, and a wrong parameter in a search. */
function statusOf({ code, details }: UddiError, request: Request): number {
  if (code === 'E_busy') return 503;
  if (details.serverFault) return 500;
  if (code === 'E_keyRetired') return 410;
  if (code === 'E_requestDenied' || code === 'E_keyUnavailable') return 409;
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
    (answer: (view: Registry, request: Request, response: Response) => unknown): RequestHandler =>
    async (request, response) => {
      try {
        if (request.method === 'POST') checkPost(request);
        await answer(await access.reader(request), request, response);
      } catch (error) {
        fail(error, request, response);
      }
    };

  const router = Router();
  const route = (resource: Resource): void => {
    const path = resource.path.replace(/\{(\w+)\}/g, ':$1');
    router[resource.method ?? 'get'](
      path,
      serve(async (view, request, response) => {
        if (resource.personal) response.set('Cache-Control', 'no-store');
        const logIn = (): Promise<Actor> => access.member(request, 'publishing', MEMBERS);
        response.json(await resource.answer(view, request.params, queryOf(request), logIn));
      }),
    );
    if (resource.method !== 'post') return;
    router.all(path, (_request, response) => {
      refuse(response.set('Allow', 'POST'), 405, new UddiError('E_unsupported', 'An undo is a POST.'));
    });
  };
  router.use((_request, response, next) => {
    response.set('X-Content-Type-Options', 'nosniff');
    next();
  });
  RESOURCES.forEach(route);
  router.use((request, response, next) => {
    if (request.method === 'GET' || request.method === 'HEAD') {
      next();
      return;
    }
    response.set('Allow', 'GET, HEAD');
    refuse(response, 405, new UddiError('E_unsupported', 'The JSON API only reads. Publish at /uddi/publishing.'));
  });
  router.get(
    ['/', '/openapi.json'],
    serve((_view, { baseUrl }, response) =>
      response.json(openApiDocument(RESOURCES, baseUrl, access.inquiryIsProtected)),
    ),
  );
  router.get(
    ['/changes.atom', '/businesses/:key/changes.atom'],
    serve(async (view, request, response) => {
      const feed = await atomFeed(view, request);
      response.type('application/atom+xml; charset=utf-8').send(feed);
    }),
  );
  router.use(({ baseUrl, path }, response) => {
    const message = `There is nothing at ${quote(baseUrl + path)}. ${baseUrl}/openapi.json lists what there is.`;
    refuse(response, 404, new UddiError('E_unsupported', message));
  });
  return router.use((error: unknown, request: Request, response: Response, _next: unknown) =>
    fail(error, request, response),
  );
}
