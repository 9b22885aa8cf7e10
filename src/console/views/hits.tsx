import type { VNode } from 'preact';
import type { Hit } from '../finding.js';
import { firstName } from '../kinds.js';
import { entityPath } from '../paths.js';
import { Chips } from './entity.js';
import { Badge, Time, type Link } from './parts.js';
import { EntityLink, EntityRow } from './published.js';

const MOST_SERVICES = 4;

function serviceLinks(hit: Hit): Link[] {
  const { services = [] } = hit;
  const links = services
    .slice(0, MOST_SERVICES)
    .map(({ serviceKey, names }): Link => [
      firstName('service', names),
      entityPath({ kind: 'service', key: serviceKey }),
    ]);
  return services.length > MOST_SERVICES
    ? [...links, [`${services.length - MOST_SERVICES} more`, entityPath(hit)]]
    : links;
}

export function Hits({ hits }: { hits: Hit[] }): VNode {
  return (
    <ul class="rows">
      {hits.map((hit) => (
        <EntityRow
          to={hit}
          name={hit.name}
          description={hit.description}
          note={
            hit.hidden ? (
              <Badge tone="warn">Deleted</Badge>
            ) : hit.parent ? (
              <EntityLink to={hit.parent} name={hit.parent.name} />
            ) : (
              hit.time && <Time iso={hit.time} />
            )
          }
        >
          <Chips links={serviceLinks(hit)} tone="service" />
        </EntityRow>
      ))}
    </ul>
  );
}
