import type { VNode } from 'preact';
import { getDeadEndpoints } from '../../catalogue/health/health.js';
import { FAILURES_UNTIL_DOWN, type DeadEndpoint } from '../../model/health.js';
import { firstName, KIND } from '../kinds.js';
import { offsetOf, PAGE_SIZE, varied } from '../paging.js';
import { PATH } from '../paths.js';
import { Badge, Empty, Heading, Pager, Time } from '../views/parts.js';
import { EntityLink, EntityRow } from '../views/published.js';
import type { Page, Visitor } from '../visitor.js';

const TITLE = 'Dead endpoints';

function DeadRow({ endpoint }: { endpoint: DeadEndpoint }): VNode {
  const { bindingKey, accessPoint, serviceKey, serviceName, businessKey, businessName, since, reason } = endpoint;
  return (
    <EntityRow to={{ kind: 'binding', key: bindingKey }} name={accessPoint} note={<Badge tone="bad">Down</Badge>}>
      <div class="trail">
        <EntityLink to={{ kind: 'business', key: businessKey }} name={businessName} />
        <EntityLink to={{ kind: 'service', key: serviceKey }} name={firstName('service', [{ value: serviceName }])} />
      </div>
      <p class="prose">
        {reason} Down since <Time iso={since} />.
      </p>
    </EntityRow>
  );
}

export async function deadEndpointsPage(visitor: Visitor): Promise<Page> {
  const skip = offsetOf(visitor, 'skip');
  const { checking, endpoints, truncated } = await getDeadEndpoints(visitor.registry, skip, PAGE_SIZE);
  const body = (
    <>
      <Heading
        title={TITLE}
        trail={[[KIND.service.heading, PATH.service]]}
        lead={`These failed their last ${FAILURES_UNTIL_DOWN} checks or more. Nothing is ever deleted for being down.`}
      />
      <section class="card" aria-label={TITLE}>
        {checking && endpoints.length === 0 && <Empty>No endpoint that is checked is down.</Empty>}
        {!checking && (
          <Empty>
            Checks are off. An administrator switches them on with the properties <code>endpointCheckSeconds</code> and{' '}
            <code>outboundAllowList</code>.
          </Empty>
        )}
        <ul class="rows">
          {endpoints.map((endpoint) => (
            <DeadRow endpoint={endpoint} />
          ))}
        </ul>
        <Pager
          first={skip > 0 ? PATH.deadEndpoints : undefined}
          next={truncated ? varied(visitor, { skip: String(skip + endpoints.length) }) : undefined}
        />
      </section>
    </>
  );
  return { title: TITLE, section: 'service', body };
}
