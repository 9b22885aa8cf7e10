/** The SOAP endpoints. */
import type { RequestListener } from 'node:http';
import { ADMIN_CALLS } from '../admin/calls.js';
import { INQUIRY_CALLS } from '../inquiry/calls.js';
import { getBindingStatuses } from '../inquiry/get-binding-statuses.js';
import { getNamedKeys } from '../inquiry/get-named-keys.js';
import { KeptFinds } from '../inquiry/kept-finds.js';
import { GROUP } from '../model/accounts.js';
import type { InquiryApi, PublishingApi } from '../model/messages.js';
import { strip } from '../model/text.js';
import { PUBLISHING_CALLS } from '../publish/calls.js';
import type { Registry, Visit } from '../context/registry.js';
import type { Format } from '../model/replication.js';
import { REPLICATION_CALLS, type PeerVisit } from '../replication/calls.js';
import { BodyBudget } from '../soap/body.js';
import { bind, bindAll, type Call } from '../soap/calls.js';
import { answer, type Endpoint, type SoapHost } from '../soap/endpoint.js';
import { writeWsdl, XML_SCHEMA_PATH, XML_SCHEMA_ROUTE } from '../soap/wsdl.js';
import { get_bindingStatuses } from '../wire/binding-statuses.js';
import { get_namedKeys } from '../wire/named-keys.js';
import { formatOf, TERMS } from '../wire/replication/vocabulary.js';
import type { ReadRules } from '../wire/scalars.js';
import { V1 } from '../wire/v1/index.js';
import { V2 } from '../wire/v2/index.js';
import { V3 } from '../wire/v3/index.js';
import { SECURITY_CALLS } from '../wire/v3/publishing.js';
import type { XmlElement } from '../wire/xml.js';
import type { Access } from './access.js';
import type { Metrics } from './metrics.js';
import { admitPeer } from './replication.js';
import type { Settings } from './settings.js';
import { SOAP_PATHS } from './soap-paths.js';
import { V3_CUSTODY_CALLS, V3_INQUIRY_CALLS, V3_PUBLISHING_CALLS, V3_SUBSCRIPTION_CALLS } from './v3-calls.js';

export interface SoapRoute {
  post: RequestListener;
  wsdl(location: string): string;
}

/** Administrators send whole files. */
const LARGEST_ADMIN_REQUEST = 64 * 2 ** 20;

function isStandard({ request }: Call<never>): boolean {
  return ![TERMS.v2.ownCalls, TERMS.v3.ownCalls, get_namedKeys.request].some(
    ({ namespace }) => namespace === request.namespace,
  );
}

function isSecurity({ request }: Call<never>): boolean {
  return SECURITY_CALLS.includes(request.name);
}

/** Only a v3 inquiry has a place for one. */
async function tokenIn(read: () => Promise<XmlElement>): Promise<string | undefined> {
  const message = await read().catch(() => undefined);
  if (message?.namespace !== V3.namespace) return undefined;
  return strip(message.children.find(({ name }) => name === 'authInfo')?.text ?? '');
}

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
  /** `described` picks the calls of its WSDL. */
  const route = <Context>(endpoint: Endpoint<Context>, described = isStandard, name = endpoint.name): SoapRoute => ({
    post: (request, response) => void answer(endpoint, host, request, response, access.callerOf(request)),
    wsdl: (location) => writeWsdl(name, endpoint.calls.filter(described), location, endpoint.version),
  });
  const rules = (): ReadRules => ({
    strict: node.properties.get('schemaValidationUponIncomingRequests'),
    defaultLang: node.properties.get('defaultLang'),
  });

  const inquiry: Endpoint<Registry> = {
    name: 'inquiry',
    calls: [
      ...[V2, V1].flatMap((version) => bindAll<Registry, InquiryApi>(version.inquiry, INQUIRY_CALLS)),
      ...V3_INQUIRY_CALLS,
      bind(get_namedKeys, getNamedKeys),
      bind(get_bindingStatuses, getBindingStatuses),
    ],
    // A replica may be behind the change log that was looked at.
    memory: registry.inquiryDb === registry.db ? new KeptFinds(registry.db) : undefined,
    admit: (request, message) => access.reader(request, () => tokenIn(message)),
    rules,
    limit,
  };
  const publishing: Endpoint<Visit> = {
    name: 'publishing',
    calls: [
      ...[V2, V1].flatMap((version) => bindAll<Visit, PublishingApi>(version.publishing, PUBLISHING_CALLS)),
      ...V3_PUBLISHING_CALLS,
    ],
    admit: (request) => access.visit(request, 'publishing'),
    rules,
    limit,
  };
  const admin = route({
    name: 'admin',
    calls: ADMIN_CALLS,
    admit: (request) => access.member(request, 'admin', [GROUP.admin]),
    rules: () => ({ strict: true }),
    limit: Math.max(limit, LARGEST_ADMIN_REQUEST),
  });
  const replication: Endpoint<PeerVisit> = {
    name: 'replication',
    calls: REPLICATION_CALLS,
    admit: (request) => admitPeer(access, request, settings.get('allowAnonymousPeers')),
    rules: () => ({ strict: true }),
    limit,
  };
  const inFormat = (format: Format) => (call: Call<never>) => isStandard(call) && formatOf(call.request) === format;

  const routes = {
    inquiry: route(inquiry),
    publishing: route(publishing),
    'v3 inquiry': route({ ...inquiry, version: V3 }),
    'v3 publishing': route({ ...publishing, version: V3 }, (call) => !isSecurity(call)),
    'v3 security': route(
      { ...publishing, version: V3, calls: publishing.calls.filter(isSecurity) },
      isSecurity,
      'security',
    ),
    'v3 subscription': route({ ...publishing, name: 'subscription', version: V3, calls: V3_SUBSCRIPTION_CALLS }),
    'v3 custody': route({ ...publishing, name: 'custody', version: V3, calls: V3_CUSTODY_CALLS }),
    admin,
    replication: route(replication, inFormat('v2')),
    'v3 replication': route({ ...replication, version: V3 }, inFormat('v3')),
  };
  const byPath = new Map([...SOAP_PATHS].map(([path, name]) => [path, routes[name]]));
  return byPath.set(XML_SCHEMA_PATH, XML_SCHEMA_ROUTE);
}
