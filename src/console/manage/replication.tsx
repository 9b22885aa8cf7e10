/** The replication graph, as this node sees it. */
import type { VNode } from 'preact';
import { getReplicationStatus } from '../../admin/replication/status.js';
import type { PeerStatus, ReplicationStatus } from '../../wire/admin/replication.js';
import { counted } from '../kinds.js';
import { BOX, Graph, type GraphEdge, type GraphNode, type Point } from '../views/graph.js';
import { Badge, Card, Columns, Copyable, Empty, Facts, Time } from '../views/parts.js';
import type { Member, Page } from '../visitor.js';
import { managePage } from './frame.js';

function lagOf({ recordsBehind }: PeerStatus): string {
  if (recordsBehind === undefined) return 'Does not pull from here';
  return recordsBehind === 0 ? 'Up to date' : `${counted(recordsBehind, 'record')} behind`;
}

function toneOf({ status, lastError, recordsBehind }: PeerStatus): 'good' | 'warn' | 'bad' | undefined {
  if (status === 'resigned') return undefined;
  if (lastError) return 'bad';
  if (recordsBehind === undefined) return undefined;
  return recordsBehind > 0 ? 'warn' : 'good';
}

function noteOf(peer: PeerStatus): string {
  if (peer.status === 'resigned') return 'Resigned';
  if (!peer.lastError) return lagOf(peer);
  return peer.recordsBehind === undefined ? 'Failing' : `Failing · ${lagOf(peer).toLowerCase()}`;
}

/** On an ellipse that grows until the boxes have room. */
function placeOf(index: number, count: number): Point {
  const angle = 2 * Math.PI * (index / count - (count === 2 ? 0.5 : 0.25));
  const scale = Math.max(1, count / 6);
  return {
    x: Math.round(Math.cos(angle) * scale * BOX.width * (count === 2 ? 0.85 : 1.3)),
    y: Math.round(Math.sin(angle) * scale * BOX.height * 2.3),
  };
}

function ReplicationGraph({ status: { name, nodeID = '', peers, edges } }: { status: ReplicationStatus }): VNode {
  const count = peers.length + 1;
  const nodes = new Map<string, GraphNode>([
    [nodeID, { ...placeOf(0, count), label: name, note: 'This node', tone: 'own' }],
  ]);
  peers.forEach((peer, index) => {
    nodes.set(peer.nodeID, { ...placeOf(index + 1, count), label: peer.name, note: noteOf(peer), tone: toneOf(peer) });
  });
  const arrows: GraphEdge[] = [];
  for (const { source, puller, alternate: dashed } of edges) {
    const [from, to] = [nodes.get(source), nodes.get(puller)];
    const back = arrows.find((arrow) => arrow.from === to && arrow.to === from && arrow.dashed === dashed);
    if (back) back.mutual = true;
    else if (from && to) arrows.push({ from, to, dashed });
  }
  return <Graph label="Replication graph" nodes={[...nodes.values()]} edges={arrows} />;
}

function Peer({ peer }: { peer: PeerStatus }): VNode {
  const { name, url, lastSuccess, lastError } = peer;
  return (
    <li>
      <div>
        <div class="row-title">
          <bdi>{name}</bdi>
          <Badge tone={toneOf(peer)}>{noteOf(peer)}</Badge>
        </div>
        <code class="note">{url}</code>
        <p class="note">
          {lastSuccess ? (
            <>
              Last pulled from at <Time iso={lastSuccess} />
            </>
          ) : (
            'Never pulled from'
          )}
        </p>
        {lastError && (
          <div class="notice bad">
            <p>
              <strong>
                Failed at <Time iso={lastError.time} />
              </strong>
            </p>
            <p>{lastError.message}</p>
            <p>{lastError.advice}</p>
          </div>
        )}
      </div>
    </li>
  );
}

export async function replicationPage(member: Member): Promise<Page> {
  const status = await getReplicationStatus(member);
  const { name, nodeID, serialNumber, journalling, lastLocalUSN, peers, warnings } = status;
  const thisNode = (
    <Card title="This node">
      <Facts
        facts={[
          ['Operator name', <bdi>{name}</bdi>],
          ['Node ID', nodeID && <Copyable text={nodeID} />],
          ['Serial number of the configuration', serialNumber?.toString()],
          ['Change records', status.format && `UDDI ${status.format}`],
          ['Journal', journalling ? `On, at record ${lastLocalUSN.toString()}` : 'Off'],
        ]}
      />
    </Card>
  );
  const content = (
    <Columns aside={thisNode}>
      {nodeID === undefined ? (
        <Empty>This node stands alone, so there is no graph to draw. {warnings.join(' ')}</Empty>
      ) : (
        <Card title="Peers">
          {warnings.map((warning) => (
            <p class="notice warn">{warning}</p>
          ))}
          <ReplicationGraph status={status} />
          <p class="note">Changes flow along the arrows. A dashed one is used when the first choice fails.</p>
          <ul class="rows">
            {peers.map((peer) => (
              <Peer peer={peer} />
            ))}
          </ul>
        </Card>
      )}
    </Columns>
  );
  return managePage('Replication', undefined, content);
}
