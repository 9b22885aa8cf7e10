/** Every HTTP route. */
import express, { type ErrorRequestHandler, type Express, type Request, type RequestHandler } from 'express';
import { ADMIN_CALLS } from '../admin/calls.js';
import { apiRoutes } from '../api/routes.js';
import { consoleRoutes } from '../console/routes.js';
import { INQUIRY_CALLS } from '../inquiry/calls.js';
import { getEntities } from '../inquiry/get-detail.js';
import { GROUP } from '../model/accounts.js';
import { badRequest, messageOf } from '../model/errors.js';
import { parseKey } from '../model/keys.js';
import type { InquiryApi, PublishingApi } from '../model/messages.js';
import { PUBLISHING_CALLS } from '../publish/calls.js';
import type { Actor, Registry, Visit } from '../registry.js';
import { REPLICATION_CALLS, type PeerVisit } from '../replication/calls.js';
import { BodyBudget } from '../soap/body.js';
import { bindAll } from '../soap/calls.js';
import { answer, BASIC_CHALLENGE, statusOfRefusal, type Endpoint, type SoapHost } from '../soap/endpoint.js';
import { XML_CONTENT_TYPE } from '../soap/envelope.js';
import { publicError } from '../soap/fault.js';
import { writeWsdl } from '../soap/wsdl.js';
import { areReachable } from '../store/database.js';
import type { ReadRules } from '../wire/scalars.js';
import { businessEntity } from '../wire/v2/structures.js';
import { VERSIONS } from '../wire/versions.js';
import { XML_DECLARATION } from '../wire/xml-writer.js';
import { Access } from './access.js';
import type { Metrics } from './metrics.js';
import { admitPeer } from './replication.js';
import type { Settings } from './settings.js';
import { StartError } from './start-error.js';

/** Administrators send whole files. */
const LARGEST_ADMIN_REQUEST = 64 * 2 ** 20;

function parameter(request: Request, name: string): string | undefined {
  const value = Object.entries(request.query).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  return typeof value === 'string' ? value : undefined;
}

function serveSoap<Context>(
  app: Express,
  path: string,
  endpoint: Endpoint<Context>,
  host: SoapHost,
  access: Access,
): void {
  app.post(path, (request, response) => answer(endpoint, host, request, response, access.callerOf(request)));
  app.get(path, (request, response, next) => {
    if (parameter(request, 'wsdl') === undefined) {
      next();
      return;
    }
    const authority = request.host || `${request.socket.localAddress ?? ''}:${request.socket.localPort ?? ''}`;
    response
      .type(XML_CONTENT_TYPE)
      .send(writeWsdl(endpoint.name, endpoint.calls, `${request.protocol}://${authority}${path}`));
  });
}

/** A discoveryURL gives the bare businessEntity. */
function serveDiscovery(access: Access): RequestHandler {
  return async (request, response, next) => {
    const key = parameter(request, 'businessKey');
    if (key === undefined) {
      next();
      return;
    }
    const businesses = await getEntities(await access.reader(request), 'business', [parseKey('business', key)]);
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

export function createApp(registry: Registry, settings: Settings, metrics: Metrics): Express {
  const app = express().disable('x-powered-by').disable('etag');
  try {
    app.set('trust proxy', settings.find('trustProxy') ?? false);
  } catch (error) {
    throw new StartError(`Set UDDI_TRUST_PROXY to addresses or subnets, separated by commas (${messageOf(error)}).`);
  }
  const { node } = registry;
  const access = new Access(registry, settings);
  const limit = settings.get('maxRequestBytes');
  const host: SoapHost = {
    log: registry.log,
    budget: new BodyBudget(2 * limit),
    operator: () => node.properties.get('operatorName'),
    observe: (...call) => metrics.observe(...call),
  };
  const rules = (): ReadRules => ({
    strict: node.properties.get('schemaValidationUponIncomingRequests'),
    defaultLang: node.properties.get('defaultLang'),
  });

  const inquiry: Endpoint<Registry> = {
    name: 'inquiry',
    calls: VERSIONS.flatMap((version) => bindAll<Registry, InquiryApi>(version.inquiry, INQUIRY_CALLS)),
    admit: (request) => access.reader(request),
    rules,
    limit,
  };
  const publishing: Endpoint<Visit> = {
    name: 'publishing',
    calls: VERSIONS.flatMap((version) => bindAll<Visit, PublishingApi>(version.publishing, PUBLISHING_CALLS)),
    admit: (request) => access.visit(request, 'publishing'),
    rules,
    limit,
  };
  const admin: Endpoint<Actor> = {
    name: 'admin',
    calls: ADMIN_CALLS,
    admit: (request) => access.member(request, 'admin', [GROUP.admin]),
    rules: () => ({ strict: true }),
    limit: Math.max(limit, LARGEST_ADMIN_REQUEST),
  };
  const replication: Endpoint<PeerVisit> = {
    name: 'replication',
    calls: REPLICATION_CALLS,
    admit: (request) => admitPeer(access, request, settings.get('allowAnonymousPeers')),
    rules: () => ({ strict: true }),
    limit,
  };

  serveSoap(app, '/uddi/inquiry', inquiry, host, access);
  serveSoap(app, '/uddi/publishing', publishing, host, access);
  serveSoap(app, '/uddi/admin', admin, host, access);
  serveSoap(app, '/uddirepl/replication', replication, host, access);
  serveSoap(app, '/uddirepl/admin/wallet', admin, host, access);
  app.get('/uddi/inquiry', serveDiscovery(access));
  app.get('/healthz', async (_request, response) => {
    const healthy = await areReachable([registry.db, registry.inquiryDb]);
    response
      .status(healthy ? 200 : 503)
      .type('text/plain')
      .send(healthy ? 'ok\n' : 'The database is not available.\n');
  });
  app.get('/metrics', async (_request, response) => {
    response.type(metrics.collection.contentType).send(await metrics.collection.metrics());
  });
  app.use('/api/v1', apiRoutes(registry, access));
  app.use(consoleRoutes(registry, access));
  app.use(plainErrors(registry, access));
  return app;
}
