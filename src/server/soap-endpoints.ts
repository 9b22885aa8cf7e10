/** The SOAP endpoints. */
import type { RequestListener } from 'node:http';
import { ADMIN_CALLS } from '../admin/calls.js';
import { INQUIRY_CALLS } from '../inquiry/calls.js';
import { GROUP } from '../model/accounts.js';
import type { InquiryApi, PublishingApi } from '../model/messages.js';
import { PUBLISHING_CALLS } from '../publish/calls.js';
import type { Registry, Visit } from '../context/registry.js';
import { REPLICATION_CALLS } from '../replication/calls.js';
import { BodyBudget } from '../soap/body.js';
import { bindAll } from '../soap/calls.js';
import { answer, type Endpoint, type SoapHost } from '../soap/endpoint.js';
import { writeWsdl, XML_SCHEMA_PATH, XML_SCHEMA_ROUTE } from '../soap/wsdl.js';
import { extension } from '../wire/replication/vocabulary.js';
import type { ReadRules } from '../wire/scalars.js';
import { VERSIONS } from '../wire/versions.js';
import type { Access } from './access.js';
import type { Metrics } from './metrics.js';
import { admitPeer } from './replication.js';
import type { Settings } from './settings.js';
import { SOAP_PATHS } from './soap-paths.js';

export interface SoapRoute {
  post: RequestListener;
  wsdl(location: string): string;
}

/** Administrators send whole files. */
const LARGEST_ADMIN_REQUEST = 64 * 2 ** 20;

/** By path. */
export function soapRoutes(
  registry: Registry,
  settings: Settings,
  access: Access,
  metrics: Metrics,
): Map<string, SoapRoute> {
  const { node } = registry;
  const limit = settings.get('maxRequestBytes');
  const host: SoapHost = {
    log: registry.log,
    budget: new BodyBudget(2 * limit),
    operator: () => node.properties.get('operatorName'),
    compatibility: () => node.properties.get('compatibility'),
    observe: (...call) => metrics.observe(...call),
  };
  const route = <Context>(endpoint: Endpoint<Context>): SoapRoute => ({
    post: (request, response) => void answer(endpoint, host, request, response, access.callerOf(request)),
    wsdl: (location) =>
      writeWsdl(
        endpoint.name,
        endpoint.calls.filter(({ request }) => request.namespace !== extension.namespace),
        location,
      ),
  });
  const rules = (): ReadRules => ({
    strict: node.properties.get('schemaValidationUponIncomingRequests'),
    defaultLang: node.properties.get('defaultLang'),
  });

  const inquiry = route({
    name: 'inquiry',
    calls: VERSIONS.flatMap((version) => bindAll<Registry, InquiryApi>(version.inquiry, INQUIRY_CALLS)),
    admit: (request) => access.reader(request),
    rules,
    limit,
  });
  const publishing = route({
    name: 'publishing',
    calls: VERSIONS.flatMap((version) => bindAll<Visit, PublishingApi>(version.publishing, PUBLISHING_CALLS)),
    admit: (request) => access.visit(request, 'publishing'),
    rules,
    limit,
  });
  const admin = route({
    name: 'admin',
    calls: ADMIN_CALLS,
    admit: (request) => access.member(request, 'admin', [GROUP.admin]),
    rules: () => ({ strict: true }),
    limit: Math.max(limit, LARGEST_ADMIN_REQUEST),
  });
  const replication = route({
    name: 'replication',
    calls: REPLICATION_CALLS,
    admit: (request) => admitPeer(access, request, settings.get('allowAnonymousPeers')),
    rules: () => ({ strict: true }),
    limit,
  });

  const routes = { inquiry, publishing, admin, replication };
  const byPath = new Map([...SOAP_PATHS].map(([path, name]) => [path, routes[name]]));
  return byPath.set(XML_SCHEMA_PATH, XML_SCHEMA_ROUTE);
}
