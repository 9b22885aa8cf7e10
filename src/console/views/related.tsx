import type { VNode } from 'preact';
import type { KeyedReference } from '../../model/entities.js';
import type { RelatedBusinessInfo, SharedRelationships } from '../../model/messages.js';
import { firstName } from '../kinds.js';
import { entityPath } from '../paths.js';
import { BOX, Graph, type GraphEdge, type GraphNode, type Point } from './graph.js';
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

const ROW = BOX.height + 14;

/** Where a business goes: on the side -1 or 1, in a row of so many. */
type Placing = (side: number, row: number, rows: number) => Point;

const ACROSS: Placing = (side, row, rows) => ({ x: side * (BOX.width + 56), y: (row - (rows - 1) / 2) * ROW });
const DOWN: Placing = (side, row, rows) => ({ x: 64, y: side * 8 + (side > 0 ? row + 1 : row - rows) * ROW });

/** Arrows follow the assertions: from one side into this business, and from it to the other. */
function drawing(
  name: string,
  related: RelatedBusinessInfo[],
  place: Placing,
): { nodes: GraphNode[]; edges: GraphEdge[] } {
  const centre: GraphNode = { x: 0, y: 0, label: name, tone: 'own' };
  const nodes = [centre];
  const edges: GraphEdge[] = [];
  for (const side of [-1, 1]) {
    const column = related.slice(0, MOST_DRAWN).filter((info) => pointsAway(info) === side > 0);
    column.forEach((info, row) => {
      const node = {
        ...place(side, row, column.length),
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
  return { nodes, edges };
}

/** The style sheet shows the graph that fits the screen. */
export function RelatedBusinesses({ name, related }: { name: string; related: RelatedBusinessInfo[] }): VNode {
  const label = 'Graph of related businesses';
  return (
    <>
      <Graph label={label} {...drawing(name, related, ACROSS)} routing="curved" />
      <Graph label={label} {...drawing(name, related, DOWN)} routing="branched" />
      {related.length > MOST_DRAWN && (
        <ul class="rows">
          {related.map((info) => (
            <EntityRow
              to={{ kind: 'business', key: info.businessKey }}
              name={firstName('business', info.names)}
              note={rolesOf(info)}
            />
          ))}
        </ul>
      )}
    </>
  );
}
