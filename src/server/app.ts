/** Every HTTP route. */
import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler, type Request, type RequestHandler } from 'express';
import { apiRoutes } from '../api/routes.js';
import { consoleRoutes } from '../console/routes.js';
import { getEntities } from '../inquiry/get-detail.js';
import { badRequest } from '../model/errors.js';
import { parseGivenKey } from '../model/given-keys.js';
import type { Registry } from '../context/registry.js';
import { BASIC_CHALLENGE, statusOfRefusal } from '../soap/endpoint.js';
import { XML_CONTENT_TYPE } from '../soap/envelope.js';
import { publicError } from '../soap/fault.js';
import { obstacleAmong } from '../store/database/database.js';
import { businessEntity } from '../wire/v2/structures.js';
import { XML_DECLARATION } from '../wire/xml-writer.js';
import { Access } from './access.js';
import { backupRoutes } from './backup-routes.js';
import { contractRoutes } from './contract-routes.js';
import type { Metrics } from './metrics.js';
import { serveQuota } from './quota-route.js';
import type { Settings } from './settings.js';
import { soapRoutes, type SoapRoute } from './soap-endpoints.js';
import { pathOf } from './soap-paths.js';

function parameter(request: Request, name: string): string | undefined {
  const value = Object.entries(request.query).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  return typeof value === 'string' ? value : undefined;
}

function serveWsdl(path: string, route: SoapRoute): RequestHandler {
  return (request, response, next) => {
    if (parameter(request, 'wsdl') === undefined) {
      next();
      return;
    }
    const authority = request.host || `${request.socket.localAddress ?? ''}:${request.socket.localPort ?? ''}`;
    response.type(XML_CONTENT_TYPE).send(route.wsdl(`${request.protocol}://${authority}${path}`));
  };
}

/** A discoveryURL gives the bare businessEntity. */
function serveDiscovery(access: Access): RequestHandler {
  return async (request, response, next) => {
    const key = parameter(request, 'businessKey');
    if (key === undefined) {
      next();
      return;
    }
    const businesses = await getEntities(await access.reader(request), 'business', [parseGivenKey('business', key)]);
    response
      .type(XML_CONTENT_TYPE)
      .send(XML_DECLARATION + businesses.map((business) => businessEntity.write(business)).join(''));
  };
}

function plainErrors(registry: Registry, access: Access): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    // Express throws a URIError for a path that cannot be decoded.
    const refusal = publicError(
      error instanceof URIError ? badRequest(error.message) : error,
      registry.log,
      access.callerOf(request),
    );
    if (response.headersSent) return void response.destroy();
    const status =
      refusal.code === 'E_invalidKeyPassed' ? 404 : refusal.code === 'E_busy' ? 503 : statusOfRefusal(refusal.code);
    if (status === 401) response.set('WWW-Authenticate', BASIC_CHALLENGE);
    response
      .status(status === 500 && !refusal.details.serverFault ? 400 : status)
      .set('X-Content-Type-Options', 'nosniff');
    response.type('text/plain').send(`${refusal.code}: ${refusal.message}\n`);
  };
}

export function createApp(registry: Registry, settings: Settings, metrics: Metrics): RequestListener {
  const access = new Access(registry, settings);
  const soap = soapRoutes(registry, settings, access, metrics);
  const app = express().disable('x-powered-by').disable('etag').set('trust proxy', access.trust);
  for (const [path, route] of soap) app.get(path, serveWsdl(path, route));
  app.get('/uddi/inquiry', serveDiscovery(access));
  app.get('/uddi/publishing', serveQuota(access));
  app.use(contractRoutes(access));
  app.get('/healthz', async (_request, response) => {
    const obstacle = await obstacleAmong([registry.db, registry.inquiryDb]);
    response
      .status(obstacle === undefined ? 200 : 503)
      .type('text/plain')
      .send(`${obstacle ?? 'ok'}\n`);
  });
  app.get('/metrics', async (_request, response) => {
    const text = await metrics.text();
    response
      .status(text === '' ? 503 : 200)
      .type(metrics.collection.contentType)
      .send(text);
  });
  app.use(backupRoutes(access));
  app.use('/api/v1', apiRoutes(registry, access));
  app.use(consoleRoutes(registry, access));
  app.use(plainErrors(registry, access));
  return (request, response) => {
    access.admit(request, response);
    // Express would cost a SOAP call a third of its time, so it goes straight to its endpoint.
    const direct = request.method === 'POST' ? soap.get(pathOf(request.url)) : undefined;
    (direct?.post ?? app)(request, response);
  };
}
