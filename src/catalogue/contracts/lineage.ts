/** Finds what a WSDL is the next version of, and how it differs from that. */
import { isDeepStrictEqual } from 'node:util';
import { MAIN_FILE, VERDICTS, type ContractChange, type ContractRef } from '../../model/contracts.js';
import { sameKey } from '../../model/given-keys.js';
import { readFiles, readNamesakes, type Head } from '../../store/contracts/versions.js';
import type { HashedFile } from '../../store/contracts/write.js';
import type { Queryable } from '../../store/database/database.js';
import { compareContracts } from '../../wsdl/contract/compare.js';
import { readContract, type Contract } from '../../wsdl/contract/contract.js';
import { Findings } from '../../wsdl/contract/findings.js';
import type { Holder, StoreRequest } from '../../wsdl/contract/keeper.js';
import { clarkName } from '../../wsdl/definitions.js';

/** What becomes of one service's or tModel's WSDL. */
export interface Step {
  holder: Holder;
  head: Head | undefined;
  /** It gets a new version. */
  advances: boolean;
  /** Its own definition differs, and not only the rest of the document. */
  differs: boolean;
  changes: ContractChange[];
}

/** An earlier WSDL, which several entities may have. */
interface Earlier {
  contract: Contract;
  /** Set if the new one takes its place as a whole, and does not just share an interface with it. */
  changes?: ContractChange[];
}

const MOST_EARLIER = 10;

export function refOf({ kind, key }: Holder): ContractRef {
  return { kind: kind === 'service' ? kind : 'tModel', key };
}

function addressesIn({ services }: Contract): string[] {
  return [...services.values()].flatMap(({ ports }) => ports.flatMap(({ address }) => address ?? []));
}

function cannotJudge(message: string): ContractChange[] {
  return [{ verdict: 'unknown', message }];
}

function withGap(changes: ContractChange[]): ContractChange[] {
  const gap = cannotJudge('A WSDL was published after the stored one without being stored, so it is not compared.');
  return [...changes, ...gap].sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));
}

export class Lineage {
  private readonly earlier = new Map<string, Earlier>();

  constructor(
    private readonly db: Queryable,
    private readonly owner: string,
    private readonly request: StoreRequest,
    private readonly files: HashedFile[],
    private readonly contract: Contract,
  ) {}

  /** Services come first, since their earlier documents are the likeliest to be this one's. */
  async trace(heads: Head[]): Promise<{ steps: Step[]; changes: ContractChange[] }> {
    const { holders } = this.request;
    const steps: Step[] = [];
    for (const holder of holders.toSorted((a, b) => Number(b.kind === 'service') - Number(a.kind === 'service'))) {
      const head = heads.find(({ key }) => sameKey(key, holder.key));
      const step = await this.stepOf(holder, head);
      steps.push(head?.outdated ? { ...step, changes: withGap(step.changes) } : step);
    }
    const findings = new Findings();
    for (const { verdict, message } of steps.flatMap(({ changes }) => changes)) findings.add(verdict, message);
    if (heads.length === 0 && steps.some(({ holder }) => !holder.isNew)) {
      findings.add('unknown', 'No earlier version is stored, so there is nothing to compare with.');
    }
    return { steps, changes: findings.changes };
  }

  private async stepOf(holder: Holder, head: Head | undefined): Promise<Step> {
    const step = { holder, head, advances: true, differs: false, changes: [] };
    const from = head ?? (await this.namesakeOf(holder));
    if (!from) return step;
    const own = [this.files.map(({ name }) => name), this.files.map(({ hash }) => hash)];
    if (isDeepStrictEqual([from.names, from.hashes], own)) return { ...step, advances: !head };
    const earlier = await this.read(from);
    if (!earlier) {
      return {
        ...step,
        changes: cannotJudge(
          `The ${holder.kind} ${holder.name} is not compared: its interfaces come from too many documents.`,
        ),
      };
    }

    if (from !== head || this.replaces(holder, earlier.contract)) {
      earlier.changes ??= compareContracts(earlier.contract, this.contract);
    }
    const only = holder.kind === 'service' ? undefined : from.definition;
    const changes = only ? compareContracts(earlier.contract, this.contract, only) : (earlier.changes ?? []);
    // What could never be judged, such as a type from a missing schema, is no change.
    const standing = new Set(compareContracts(this.contract, this.contract, only).map(({ message }) => message));
    const differs = changes.some(({ message }) => !standing.has(message));
    // An interface that several services share is not handed from one's document to the other's for nothing.
    const advances = differs || earlier.changes !== undefined;
    return { ...step, advances, differs, changes: earlier.changes ?? (differs ? changes : []) };
  }

  /** UDDI takes a definition in another namespace for a new one, but its callers are the old one's. */
  private async namesakeOf(holder: Holder): Promise<Head | undefined> {
    const { businessKey, newService, holders } = this.request;
    const hasServices = holders.some(({ kind }) => kind === 'service');
    const leads = hasServices ? holder.kind === 'service' && businessKey !== '' : holder.kind === 'portType';
    if (!holder.isNew || newService || !leads) return undefined;
    const namesakes = await readNamesakes(this.db, holder, businessKey, this.owner);
    return namesakes.find(({ key }) => !holders.some((one) => sameKey(one.key, key)));
  }

  private async read(head: Head): Promise<Earlier | undefined> {
    const id = JSON.stringify([head.names, head.hashes]);
    if (!this.earlier.has(id) && this.earlier.size < MOST_EARLIER) {
      this.earlier.set(id, { contract: readContract(await readFiles(this.db, head)) });
    }
    return this.earlier.get(id);
  }

  private replaces(holder: Holder, old: Contract): boolean {
    const { contract, request } = this;
    if (holder.kind === 'service') return true;
    if (old.services.size + contract.services.size === 0) {
      const homes = [old, contract].map((one) =>
        one[holder.kind === 'binding' ? 'bindings' : 'portTypes'].get(clarkName(holder)),
      );
      return homes.every((definition) => definition?.documentUrl === MAIN_FILE);
    }
    // A service that was renamed has the old one's interfaces, at the old one's address.
    return (
      !request.newService &&
      request.holders.some(({ kind, isNew }) => kind === 'service' && isNew) &&
      ![...old.services.keys()].some((id) => contract.services.has(id)) &&
      [...old.portTypes.keys()].every((id) => contract.portTypes.has(id)) &&
      addressesIn(old).some((address) => addressesIn(contract).includes(address))
    );
  }
}
