import type { VNode } from 'preact';
import type { KeyedReference } from '../../model/entities.js';
import type { RelatedBusinessInfo, SharedRelationships } from '../../model/messages.js';
import { firstName } from '../kinds.js';
import { entityPath } from '../paths.js';
import { BOX, Graph, type GraphEdge, type GraphNode } from './graph.js';
import { EntityRow } from './published.js';

const MOST_DRAWN = 12;

/** What the other business is to this one. */
function roleOf({ keyName, keyValue }: KeyedReference, direction: SharedRelationships['direction']): string {
  const roles = new Map([
    ['parent-child', direction === 'fromKey' ? 'Child' : 'Parent'],
    ['peer-peer', 'Peer'],
    ['identity', 'Same organisation'],
  ]);
  const role = roles.get(keyValue) ?? keyValue;
  return keyName ? `${role} · ${keyName}` : role;
}

function rolesOf({ sharedRelationships }: RelatedBusinessInfo): string {
  return sharedRelationships
    .flatMap(({ direction, keyedReferences }) => keyedReferences.map((reference) => roleOf(reference, direction)))
    .join(', ');
}

function pointsAway({ sharedRelationships }: RelatedBusinessInfo): boolean {
  return sharedRelationships.some(({ direction }) => direction === 'fromKey');
}

/** Arrows follow the assertions: from the left into this business, and from it to the right. */
export function RelatedBusinesses({ name, related }: { name: string; related: RelatedBusinessInfo[] }): VNode {
  const centre: GraphNode = { x: 0, y: 0, label: name, tone: 'own' };
  const nodes = [centre];
  const edges: GraphEdge[] = [];
  for (const side of [-1, 1]) {
    const column = related.slice(0, MOST_DRAWN).filter((info) => pointsAway(info) === side > 0);
    column.forEach((info, row) => {
      const node = {
        x: side * (BOX.width + 56),
        y: (row - (column.length - 1) / 2) * (BOX.height + 14),
        label: firstName('business', info.names),
        note: rolesOf(info),
        href: entityPath({ kind: 'business', key: info.businessKey }),
      };
      nodes.push(node);
      edges.push(
        side > 0 ? { from: centre, to: node, mutual: info.sharedRelationships.length > 1 } : { from: node, to: centre },
      );
    });
  }
  return (
    <>
      <Graph label="Graph of related businesses" nodes={nodes} edges={edges} curved />
      {/* The graph says it all, unless there are more than it draws or the screen is too narrow for it. */}
      <ul class={related.length > MOST_DRAWN ? 'rows' : 'rows when-narrow'}>
        {related.map((info) => (
          <EntityRow
            to={{ kind: 'business', key: info.businessKey }}
            name={firstName('business', info.names)}
            note={rolesOf(info)}
          />
        ))}
      </ul>
    </>
  );
}
