/** What a browser sees at a SOAP endpoint. */
import { ADMIN_CALLS } from '../../admin/calls.js';
import { findBinding } from '../../inquiry/find-binding.js';
import { namesOf } from '../../keys/spelling.js';
import { busy } from '../../model/errors.js';
import type { Registry } from '../../context/registry.js';
import { REPLICATION_CALLS } from '../../replication/calls.js';
import type { HttpsScope } from '../../context/gatekeeper.js';
import type { Format } from '../../model/replication.js';
import type { Layout } from '../../wire/elements.js';
import { TERMS } from '../../wire/replication/vocabulary.js';
import { V2 } from '../../wire/v2/index.js';
import { custody } from '../../wire/v3/custody.js';
import { V3 } from '../../wire/v3/index.js';
import { SECURITY_CALLS } from '../../wire/v3/publishing.js';
import { subscriptionCalls } from '../../wire/v3/subscription.js';
import { search } from '../finding.js';
import { withQuery } from '../paths.js';
import { sampleRequest, type SampleKeys } from '../samples.js';
import { TextField } from '../views/fields.js';
import { Badge, ButtonLink, Card, Copyable, Heading, Tabs, type Link } from '../views/parts.js';
import type { Page, Visitor } from '../visitor.js';

export interface EndpointInfo {
  scope: HttpsScope;
  path: string;
  title: string;
  /** Its name among the endpoints of UDDI's own calls, which link to each other. */
  tab?: string;
  requests: Layout[];
  /** The call that is shown first. */
  first: string;
  /** How a caller proves who they are. */
  advice: string;
}

function requestsOf(calls: Record<string, { request: Layout }> | { request: Layout }[]): Layout[] {
  return Object.values(calls).map(({ request }) => request);
}

/** Like the WSDL, it leaves out what only nodes of this registry say to each other. */
function replicationRequests(format: Format): Layout[] {
  return requestsOf(REPLICATION_CALLS).filter(({ namespace }) => namespace === TERMS[format].repl.namespace);
}

const V3_REQUESTS = requestsOf({ ...V3.publishing });

export const ENDPOINTS: EndpointInfo[] = [
  {
    scope: 'inquiry',
    path: '/uddi/v3/inquiry',
    title: 'Inquiry API, UDDI v3',
    tab: 'v3 inquiry',
    requests: requestsOf({ ...V3.inquiry }),
    first: 'find_business',
    advice: 'Needed only where inquiry is protected.',
  },
  {
    scope: 'publishing',
    path: '/uddi/v3/publishing',
    title: 'Publishing API, UDDI v3',
    tab: 'v3 publishing',
    requests: V3_REQUESTS.filter(({ name }) => !SECURITY_CALLS.includes(name)),
    first: 'get_registeredInfo',
    advice: 'Give these and leave authInfo empty, or put a token from the security API in authInfo.',
  },
  {
    scope: 'publishing',
    path: '/uddi/v3/security',
    title: 'Security API, UDDI v3',
    tab: 'v3 security',
    requests: V3_REQUESTS.filter(({ name }) => SECURITY_CALLS.includes(name)),
    first: 'get_authToken',
    advice: 'Not needed here: get_authToken takes the password in cred.',
  },
  {
    scope: 'publishing',
    path: '/uddi/v3/custody',
    title: 'Ownership transfer API, UDDI v3',
    tab: 'v3 custody',
    requests: requestsOf({ ...custody }),
    first: 'get_transferToken',
    advice: 'Give these and leave authInfo empty, or put a token from the security API in authInfo.',
  },
  {
    scope: 'publishing',
    path: '/uddi/v3/subscription',
    title: 'Subscription API, UDDI v3',
    tab: 'v3 subscription',
    requests: requestsOf({ ...subscriptionCalls }),
    first: 'get_subscriptions',
    advice: "Give a publisher's, or add an authInfo with a token from the security API.",
  },
  {
    scope: 'inquiry',
    path: '/uddi/inquiry',
    title: 'Inquiry API',
    tab: 'v2 inquiry',
    requests: requestsOf({ ...V2.inquiry }),
    first: 'find_business',
    advice: 'Needed only where inquiry is protected.',
  },
  {
    scope: 'publishing',
    path: '/uddi/publishing',
    title: 'Publishing API',
    tab: 'v2 publishing',
    requests: requestsOf({ ...V2.publishing }),
    first: 'get_registeredInfo',
    advice: 'Give these and leave authInfo empty, or put a token from get_authToken in authInfo.',
  },
  {
    scope: 'admin',
    path: '/uddi/admin',
    title: 'Administration API',
    requests: requestsOf(ADMIN_CALLS),
    first: 'get_properties',
    advice: 'The user must be in the group uddiadmin.',
  },
  {
    scope: 'replication',
    path: '/uddirepl/replication',
    title: 'Replication API',
    requests: replicationRequests('v2'),
    first: 'do_ping',
    advice: 'The user must be in the group uddireplicator.',
  },
  {
    scope: 'replication',
    path: '/uddi/v3/replication',
    title: 'Replication API, UDDI v3',
    requests: replicationRequests('v3'),
    first: 'do_ping',
    advice: 'The user must be in the group uddireplicator.',
  },
];

const TABS = ENDPOINTS.flatMap(({ tab, path }): Link[] => (tab ? [[tab, path]] : []));

/** Keys that exist, so that the inquiry samples work as they stand. */
async function sampleKeys(registry: Registry): Promise<SampleKeys> {
  const [service] = (await search(registry, 'service', { maxRows: 1 })).hits;
  const request = service && { serviceKey: service.key, tModelBag: [], findQualifiers: [], maxRows: 1 };
  const binding = request && (await findBinding(registry, request)).bindingTemplates[0];
  const keys = {
    business: service?.parent?.key ?? registry.node.businessKey,
    service: service?.key,
    binding: binding?.bindingKey,
  };
  return {
    ...keys,
    names: await namesOf(
      registry.inquiryDb,
      Object.values(keys).flatMap((key) => key ?? []),
    ),
  };
}

export async function endpointPage({ registry, query, origin }: Visitor, endpoint: EndpointInfo): Promise<Page> {
  const { scope, path, title, tab, requests, advice } = endpoint;
  if (!(await registry.db.isReachable())) throw busy('The database is not available, so this endpoint cannot answer.');
  const keys = scope === 'inquiry' ? await sampleKeys(registry) : {};
  const named = (name: string | null): Layout | undefined => requests.find((request) => request.name === name);
  const current = named(query.get('call')) ?? named(endpoint.first);
  const lead = (
    <>
      <Badge tone="good">Up and running</Badge> <Copyable text={origin + path} />
    </>
  );
  const body = (
    <>
      <Heading title={title} lead={lead}>
        <ButtonLink href={`${path}?wsdl`} icon="code">
          WSDL
        </ButtonLink>
      </Heading>
      {tab && <Tabs label="Other endpoints" links={TABS} current={tab} />}
      <div class="columns aside-first">
        <nav class="card tree calls" aria-label="Calls">
          {requests.map((request) => (
            <a
              href={withQuery(path, { call: request.name })}
              aria-current={request === current ? 'page' : undefined}
              data-sample={sampleRequest(request, keys)}
            >
              {request.name}
            </a>
          ))}
        </nav>
        <form method="post" class="stack" action={path} data-soap>
          <Card title="Request">
            <textarea
              class="code"
              name="request"
              aria-label="Request"
              rows={12}
              spellcheck={false}
              value={current && sampleRequest(current, keys)}
            />
            <details open={scope !== 'inquiry' && endpoint.first !== 'get_authToken'}>
              <summary>HTTP Basic credentials</summary>
              <div class="fields">
                <TextField name="user" label="User name" input={{ autocomplete: 'username' }} />
                <TextField
                  name="password"
                  label="Password"
                  input={{ type: 'password', autocomplete: 'current-password' }}
                />
              </div>
              <p class="hint">{advice}</p>
            </details>
            <noscript>Sending a request from this page takes JavaScript.</noscript>
            <div class="actions">
              <button class="button primary" disabled>
                Send
              </button>
              <span class="note" role="status" />
            </div>
          </Card>
          <div hidden data-reply>
            <Card title="Reply">
              <pre class="code" tabIndex={0} role="group" aria-label="Reply" />
            </Card>
          </div>
        </form>
      </div>
    </>
  );
  return { title, body };
}
