/** A new node starts from another's backup, instead of reading a journal from its first record. */
import type { Actor } from '../../context/registry.js';
import { isJournalling, topologyOf } from '../../context/topology.js';
import { generatedUrl } from '../../model/discovery-url.js';
import type { Change } from '../../model/changes.js';
import type { EntityRef } from '../../model/entities.js';
import { badRequest, quote } from '../../model/errors.js';
import { Properties } from '../../model/properties.js';
import { nodeKey, type Operator } from '../../model/replication.js';
import type { Topology } from '../../model/topology.js';
import { audited, type Write } from '../../publish/write.js';
import { requireUnusedID } from '../../replication/lost-records.js';
import { beginJournal } from '../../replication/start-journal.js';
import { WORD_INDEX } from '../../store/catalogue/word-backlog.js';
import type { Queryable } from '../../store/database/database.js';
import { WHOLE_REGISTRY } from '../../store/database/locks.js';
import { applyChanges } from '../../store/entities/apply.js';
import { keysInCustody, readAsSaved } from '../../store/entities/custody.js';
import { readStewardships } from '../../store/entities/stewardship.js';
import { readMarks } from '../../store/journal/journal.js';
import { Restoration } from '../../store/node/backup.js';
import { disown, parseNodeRow, parsePropertyRows, SHARED_TABLES, type SourceNode } from '../../store/node/joining.js';
import { writeProperty } from '../../store/node/node.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { damaged, readBackup } from '../../wire/backup.js';
import { parseConfiguration } from '../../wire/replication/configuration.js';
import { done } from '../administer.js';
import { keepNamedIDs } from './configuration.js';
import { requireFresh } from '../backup.js';
import { upgradeContent } from '../upgrade.js';

const JOURNAL = 'replication.startMaintainingUpdateJournal';

/** The peer whose backup it is. */
function requirePeer(topology: Topology, source: SourceNode, properties: Properties): Operator {
  const name = properties.get('operatorName');
  const text = source.replication_configuration;
  if (text === null || !properties.get(JOURNAL)) {
    throw badRequest(
      `The backup is of ${quote(name)}, whose journal was off, so it does not tell which records it covers.`,
    );
  }
  const { format, operators } = parseConfiguration(text);
  if (format !== topology.format) {
    throw badRequest(
      `The backup is of a node that replicated in UDDI ${format}, and this node's configuration is in ${topology.format}.`,
    );
  }
  const peer = topology.named(name);
  if (peer === topology.self) throw badRequest(`The backup is of ${name}, which is this node. Use uddiadmin -restore.`);
  const nodeID = operators.find(({ custodyName }) => custodyName === name)?.nodeID ?? '';
  if (peer && nodeKey(peer.nodeID) === nodeKey(nodeID)) return peer;
  throw badRequest(
    `The backup is of ${quote(name)}, with the ID ${nodeID}, which is no node of this node's configuration.`,
  );
}

async function requireNew(db: Queryable, { self }: Topology): Promise<void> {
  let known = (await readMarks(db)).has(self.nodeID);
  for (const kind of ['business', 'tModel'] as const) {
    known ||= !(await keysInCustody(db, kind, self.custodyName).next()).done;
  }
  if (!known) return;
  throw badRequest(
    `The backup holds records or entities of ${self.custodyName}. A node joins under a name and an ID that are new.`,
  );
}

async function readNodeBusiness({ db, view }: Write): Promise<Change[]> {
  const ref: EntityRef = { kind: 'business', key: view.node.businessKey };
  const owner = (await readStewardships(db, [ref])).of(ref)?.owner ?? null;
  const changes: Change[] = [];
  for await (const entity of readAsSaved(db, [ref])) changes.push({ type: 'newData', entity, owner });
  return changes;
}

async function join(write: Write, bytes: AsyncIterable<Buffer>): Promise<Done> {
  const { db, view } = write;
  const topology = topologyOf(view.node);
  if (isJournalling(view.node)) throw badRequest('A node joins before its journal is switched on.');
  await requireFresh(db, 'Joining', ['users', 'subscriptions']);
  const own = await readNodeBusiness(write);
  const restoration = await Restoration.begin(db, SHARED_TABLES);
  const [nodes, texts] = [new Array<string>(), new Array<string>()];
  const { takenAt } = await readBackup(bytes, async (batch) => {
    if (SHARED_TABLES.includes(batch.table)) await restoration.insert(batch);
    else if (batch.table === 'node') nodes.push(...batch.rows);
    else if (batch.table === 'property') texts.push(...batch.rows);
  });
  const source = nodes[0] && (await parseNodeRow(db, nodes[0]));
  if (!source) throw damaged('it describes no node');
  const properties = new Properties(new Map(await parsePropertyRows(db, texts)));
  const peer = requirePeer(topology, source, properties);
  await disown(db, source, generatedUrl(properties.get('businessEntityURLPrefix'), ''), topology.format === 'v3');
  await requireNew(db, topology);
  await restoration.finish();
  await upgradeContent(db, view.log);
  await applyChanges(db, own);
  await keepNamedIDs(db, topology.configuration);
  await writeProperty(db, JOURNAL, 'true');
  await beginJournal(db, view.node);
  return done(`This node holds what ${peer.custodyName} held at ${takenAt}. Its journal is on, and it pulls the rest.`);
}

export async function joinFromBackup(actor: Actor, bytes: AsyncIterable<Buffer>): Promise<Done> {
  const reply = await audited(actor, { name: 'join_fromBackup' }, async (transact) => {
    await requireUnusedID(actor.registry);
    return transact([...WHOLE_REGISTRY, WORD_INDEX], (write) => join(write, bytes), { once: true });
  });
  await actor.registry.node.refresh();
  return reply;
}
