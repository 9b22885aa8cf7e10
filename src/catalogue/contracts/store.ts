/** Keeps a publisher's WSDL as the next version of their services and tModels. */
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Actor, Registry } from '../../context/registry.js';
import { isAdministrator } from '../../model/accounts.js';
import { contractPath } from '../../model/contracts.js';
import { badRequest, busy, quote, UddiError } from '../../model/errors.js';
import { describeSize } from '../../model/text.js';
import { requireOwnership } from '../../publish/ownership.js';
import { audited, publisherLocks } from '../../publish/write.js';
import { readHeads, type Head } from '../../store/contracts/versions.js';
import { insertDocuments, insertVersion, readContractUsage, setOutdated } from '../../store/contracts/write.js';
import type { HashedFile, NewVersion } from '../../store/contracts/write.js';
import type { Queryable } from '../../store/database/database.js';
import { readStewardships } from '../../store/entities/stewardship.js';
import { readContract, type Contract } from '../../wsdl/contract/contract.js';
import { operationsOf } from '../../wsdl/contract/describe.js';
import {
  checkSize,
  type Keeper,
  type KeeperFacts,
  type StoreReport,
  type StoreRequest,
} from '../../wsdl/contract/keeper.js';
import { clarkName } from '../../wsdl/definitions.js';
import { Lineage, refOf, type Step } from './lineage.js';
import { baseUrlOf } from './read.js';

interface Plan {
  files: HashedFile[];
  heads: Head[];
  steps: Step[];
  versions: NewVersion[];
  report: StoreReport;
}

/** For the operations of all of one WSDL's entities together. */
const ROOM = { characters: 16 * 2 ** 20, operations: 20_000 };
const ATTEMPTS = 3;

/** Another publishing came between the plan and the lock. */
class Overtaken extends Error {}

export function keeperFactsOf(registry: Registry): KeeperFacts {
  return { baseUrl: baseUrlOf(registry), maxBytes: registry.node.properties.get('wsdlMaxBytes') };
}

export function keeperOf(actor: Actor): Keeper {
  return { ...keeperFactsOf(actor.registry), store: (request) => storeContract(actor, request) };
}

async function ownHeads(actor: Actor, db: Queryable, { holders }: StoreRequest): Promise<Head[]> {
  const refs = holders.filter(({ key }) => key !== '').map(refOf);
  const stewardships = await readStewardships(db, refs);
  for (const ref of refs) requireOwnership(actor, stewardships, ref);
  return readHeads(db, refs);
}

async function checkQuota({ registry, account }: Actor, db: Queryable, { files, versions }: Plan): Promise<void> {
  const { properties } = registry.node;
  if (versions.length === 0 || isAdministrator(account) || !properties.get('quotaLimitChecking')) return;
  const { bytes, held } = await readContractUsage(
    db,
    account.name,
    files.map(({ hash }) => hash),
  );
  const total = files.reduce((sum, { hash, size }) => sum + (held.includes(hash) ? 0 : size), bytes);
  const limit = properties.get('wsdlBytesPerPublisher');
  if (total <= limit) return;
  throw new UddiError(
    'E_accountLimitExceeded',
    `The limit on stored WSDL is ${describeSize(limit)} for ${account.name}, and this would make ${total} bytes. ` +
      'An administrator can raise the property wsdlBytesPerPublisher, or purge earlier versions.',
  );
}

function checkDefinitions({ portTypes, bindings, services }: Contract, { holders }: StoreRequest): void {
  const defined = { portType: portTypes, binding: bindings, service: services };
  const stray = holders.find((holder) => !defined[holder.kind].has(clarkName(holder)));
  if (stray) throw badRequest(`The WSDL has no ${stray.kind} ${quote(clarkName(stray))}.`);
}

/** The first step is a service's, if there is one, and speaks for the WSDL. */
function storedAs(registry: Registry, [first]: Step[]): StoreReport['stored'] {
  if (!first) return undefined;
  const { holder, head, advances } = first;
  return {
    outcome: !head ? 'created' : advances ? 'updated' : 'unchanged',
    url: holder.key && baseUrlOf(registry) + contractPath(refOf(holder)),
    version: (head?.version ?? 0) + Number(advances),
  };
}

/** All the reading and comparing, which no transaction should wait for. */
async function planOf(actor: Actor, request: StoreRequest): Promise<Plan> {
  const { registry, account } = actor;
  checkSize(request.files, keeperFactsOf(registry).maxBytes);
  const heads = await ownHeads(actor, registry.db, request);
  const contract = readContract(request.files);
  checkDefinitions(contract, request);
  const files = request.files.map(({ name, text }) => {
    return { name, text, hash: createHash('sha256').update(text).digest('hex'), size: Buffer.byteLength(text) };
  });
  const { steps, changes } = await new Lineage(registry.db, account.name, request, files, contract).trace(heads);
  const room = { ...ROOM };
  const versions = (request.mode === 'compare' ? [] : steps.filter(({ advances }) => advances)).map((step) => {
    const { kind, namespace, name } = step.holder;
    const definition = { kind, namespace, name };
    return {
      ...refOf(step.holder),
      definition,
      changes: step.changes,
      operations: operationsOf(contract, definition, room),
    };
  });
  const changedKeys = steps.flatMap(({ holder, differs }) => (differs ? holder.key : []));
  const stored = request.mode === 'compare' ? undefined : storedAs(registry, steps);
  return { files, heads, steps, versions, report: { stored, changes, changedKeys } };
}

async function carryOut(actor: Actor, db: Queryable, request: StoreRequest, plan: Plan): Promise<StoreReport> {
  if (!isDeepStrictEqual(await ownHeads(actor, db, request), plan.heads)) throw new Overtaken();
  await checkQuota(actor, db, plan);
  await setOutdated(db, plan.heads, false);
  if (plan.versions.length > 0) await insertDocuments(db, plan.files);
  const { stored } = plan.report;
  for (const version of plan.versions) {
    const number = await insertVersion(db, actor.account.name, plan.files, version);
    if (stored && version.key === plan.steps[0]?.holder.key) stored.version = number;
  }
  return plan.report;
}

async function outdate(actor: Actor, request: StoreRequest): Promise<StoreReport> {
  const heads = await ownHeads(actor, actor.registry.db, request);
  const changedKeys = heads.map(({ key }) => key);
  if (heads.some(({ outdated }) => !outdated)) {
    await audited(actor, { name: 'outdate_wsdl', keys: changedKeys }, (transact) =>
      transact(publisherLocks(actor), async ({ db }) => setOutdated(db, await ownHeads(actor, db, request), true)),
    );
  }
  return { changes: [], changedKeys };
}

export async function storeContract(actor: Actor, request: StoreRequest): Promise<StoreReport> {
  if (request.mode === 'outdate') return outdate(actor, request);
  if (request.mode !== 'store') {
    const plan = await planOf(actor, request);
    await checkQuota(actor, actor.registry.db, plan);
    return plan.report;
  }
  return audited(actor, { name: 'store_wsdl', keys: request.holders.map(({ key }) => key) }, async (transact) => {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const plan = await planOf(actor, request);
      if (plan.versions.length === 0 && !plan.heads.some(({ outdated }) => outdated)) return plan.report;
      try {
        return await transact(publisherLocks(actor), ({ db }) => carryOut(actor, db, request, plan));
      } catch (error) {
        if (!(error instanceof Overtaken)) throw error;
      }
    }
    throw busy('This WSDL is being published by others at the same time.');
  });
}
