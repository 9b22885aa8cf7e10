/** Stores the members that have passed, a batch at a time, and tells what that costs of the data that was here. */
import type { Actor } from '../../context/registry.js';
import { replicatingIn } from '../../context/topology.js';
import { assertionId, type Change } from '../../model/changes.js';
import type { AccessPoint, EntityRef } from '../../model/entities.js';
import { withDescendants } from '../../model/entity-tree.js';
import { keyFromUuid } from '../../model/keys.js';
import { level } from '../../model/v3-parts.js';
import type { Write } from '../../publish/write.js';
import { assertionsAmong } from '../../store/entities/assertions.js';
import { readEntities } from '../../store/entities/details.js';
import { readSignedHashes } from '../../store/entities/signed.js';
import { readStewardships } from '../../store/entities/stewardship.js';
import type { StreamOptions } from '../../wire/admin/import.js';
import { requireUnsigned } from '../signatures.js';
import { keysIn, type Candidates } from './candidates.js';
import { lossesOf, type Loss } from './losses.js';
import { namesOf, type Member } from './member.js';

export class Writing {
  private signedHashes: Map<string, EntityRef[]> | undefined;

  constructor(
    private readonly actor: Actor,
    private readonly options: StreamOptions,
    private readonly candidates: Candidates,
    private readonly write: Write,
  ) {}

  /** Peers must end up with what this node has, and v2 records tell no absent attribute from an empty one. */
  level(members: Member[]): void {
    if (!replicatingIn('v2', this.actor.registry.node)) return;
    for (const { content, inV3 } of members) if (inV3) level(content);
  }

  /** Returns those that are stored. */
  async store(admitted: Member[]): Promise<Member[]> {
    const { options, candidates, write } = this;
    const losses = options.overwrite ? await lossesOf(write.db, admitted) : new Map<Member, Loss>();
    await this.addLossesByNaming(admitted, losses);
    const members = candidates.checkEach(admitted, (member) => {
      if (!options.voidSignatures) requireUnsigned(losses.get(member)?.signed ?? []);
    });
    if (!options.partial) candidates.requireNoFailure();
    if (losses.size > 0) await this.tellTakings(members, losses);
    if (options.overwrite) await this.keepUrlTypes(members);
    await write.apply([...this.entityChanges(members), ...(await this.assertionChanges(members))]);
    // No other writer is there to be kept waiting, and the records are not held.
    for (const recorder of write.recorders) await recorder.flush?.();
    await this.tellRepairs(members);
    return members;
  }

  /** A hash that gains its name is spelled anew wherever it stands, in what others have signed too. */
  private async addLossesByNaming(members: Member[], losses: Map<Member, Loss>): Promise<void> {
    for (const member of members) {
      for (const uuid of Object.keys(member.names)) {
        const holders = (this.signedHashes ??= await readSignedHashes(this.write.db)).get(uuid);
        if (!holders) continue;
        const { parts = [], signed = [], dropped = [] } = losses.get(member) ?? {};
        losses.set(member, { parts, dropped, signed: [...signed, ...holders] });
      }
    }
  }

  /** Replacing is what was asked for. That a publisher or a business outside the file loses something may not be. */
  private async tellTakings(members: Member[], losses: Map<Member, Loss>): Promise<void> {
    const { candidates } = this;
    const stored = await readStewardships(this.write.db, members.flatMap(keysIn));
    for (const member of members) {
      const say = (problem: string, detail: string): Promise<void> =>
        candidates.tellRepair(member, { problem, detail, line: member.line });
      const { parts = [], signed = [], dropped = [] } = losses.get(member) ?? {};
      if (parts.length > 0) await say('What it replaces loses what only UDDI v3 can hold', parts.join(', '));
      for (const { kind, key } of signed) await say(`The signature of a ${kind} is lost or void`, key);
      for (const ref of dropped.filter((one) => candidates.holderOf(one) === undefined)) {
        await say(`A ${ref.kind} that is here, and not in the source, is deleted`, ref.key);
      }
      for (const { kind, key, owner, parentKey } of keysIn(member).flatMap((ref) => stored.of(ref) ?? [])) {
        const parentKind = kind === 'binding' ? 'service' : 'business';
        if (parentKey !== null) {
          const parent = keyFromUuid(parentKind, parentKey);
          if (candidates.holderOf({ kind: parentKind, key: parent }) !== undefined) continue;
          await say(`A ${kind} is taken out of a ${parentKind} that is not in the file`, `${key} of ${parent}`);
        } else if (owner !== null && owner !== (member.owner ?? this.actor.account).name) {
          if (!member.owner) {
            await say('It passes from its publisher to the importer, and -changeOwner gives it back', owner);
          } else if (owner !== this.actor.account.name) {
            await say('It passes to another owner', `from ${owner} to ${member.owner.name}`);
          }
        }
      }
    }
  }

  /** v3 cannot say a URLType, so an address that stays keeps the one that v2 clients have been getting. */
  private async keepUrlTypes(members: Member[]): Promise<void> {
    const points = new Map<string, AccessPoint>();
    for (const { content, inV3 } of members) {
      for (const { kind, value } of inV3 && content.kind === 'business' ? withDescendants(content) : []) {
        if (kind === 'binding' && value.accessPoint?.URLType === 'other') {
          points.set(value.bindingKey, value.accessPoint);
        }
      }
    }
    for await (const { bindingKey, accessPoint } of readEntities(this.write.db, 'binding', [...points.keys()])) {
      const point = points.get(bindingKey);
      if (point && point.value === accessPoint?.value) point.URLType = accessPoint.URLType;
    }
  }

  private entityChanges(members: Member[]): Change[] {
    const operator = this.actor.registry.node.properties.get('operatorName');
    const changes = members.flatMap((member): Change[] => {
      const { content: entity, owner = this.actor.account, dating } = member;
      if (entity.kind === 'assertion') return [];
      Object.assign(entity.value, { operator, authorizedName: owner.authorizedName });
      // Hiding is a change of its own.
      if (entity.kind === 'tModel' && entity.value.deleted) delete entity.value.deleted;
      return [{ type: 'newData', entity, owner: owner.name, keyNames: namesOf(member), ...dating }];
    });
    const hiding = members.flatMap(({ content: { kind, value }, hidden }): Change[] =>
      hidden && kind === 'tModel' ? [{ type: 'hide', tModelKey: value.tModelKey }] : [],
    );
    return [...changes, ...hiding];
  }

  /** A side that its publisher has signed here stays as it is, unless signatures may be voided. */
  private async assertionChanges(members: Member[]): Promise<Change[]> {
    const made = members.flatMap((member) =>
      member.content.kind === 'assertion' ? [{ member, assertion: member.content.value }] : [],
    );
    const found =
      made.length === 0 || this.options.voidSignatures
        ? []
        : await assertionsAmong(
            this.write.db,
            made.map(({ assertion }) => assertion),
          );
    const stored = new Map(found.map((one) => [assertionId(one.assertion), one]));
    return made.flatMap(({ member, assertion }): Change[] => {
      const here = stored.get(assertionId(assertion));
      const [fromSide, toSide] = [!!member.fromSide && !here?.fromSigned, !!member.toSide && !here?.toSigned];
      return fromSide || toSide ? [{ type: 'assert', assertion, fromSide, toSide, keyNames: namesOf(member) }] : [];
    });
  }

  private async tellRepairs(members: Member[]): Promise<void> {
    const service = (key: string): EntityRef => ({ kind: 'service', key });
    const projected = members.flatMap(({ repairs }) => repairs.flatMap(({ unless }) => unless ?? []));
    const stored = await readStewardships(this.write.db, projected.map(service));
    for (const member of members) {
      for (const { unless, ...repair } of member.repairs) {
        if (unless && (stored.of(service(unless)) || this.candidates.holderOf(service(unless)))) continue;
        await this.candidates.tellRepair(member, repair);
      }
    }
  }
}
