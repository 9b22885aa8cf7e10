/** Decides which members the stored data leaves room for. */
import { assertionId } from '../../model/changes.js';
import type { Entity, EntityRef } from '../../model/entities.js';
import { idOf, isProjection, keyOf, projectionOf, refOf } from '../../model/entity-tree.js';
import { UddiError } from '../../model/errors.js';
import { unknownKey } from '../../model/keys.js';
import { endsOf } from '../../publish/assertions.js';
import { keysGrantedElsewhere } from '../../publish/granting-node.js';
import { requireCustody } from '../../publish/ownership.js';
import type { Queryable } from '../../store/database/database.js';
import { assertionsAmong } from '../../store/entities/assertions.js';
import { readWhole } from '../../store/entities/details.js';
import { readKeysInUse } from '../../store/entities/key-names.js';
import { readStewardships, type Stewardships } from '../../store/entities/stewardship.js';
import type { NodeCache } from '../../store/node/node-cache.js';
import { V2_FORM, V3_FORM } from '../../wire/admin/forms.js';
import type { StreamOptions } from '../../wire/admin/import.js';
import { keysIn, type Candidates } from './candidates.js';
import type { Member } from './member.js';

/** All that any version shows of an entity's own content. */
function shown({ kind, value }: Entity): string {
  const stamps = { operator: '', authorizedName: '' };
  if (kind === 'service' || kind === 'binding') return '';
  const bare: Entity =
    kind === 'tModel'
      ? { kind, value: { ...value, ...stamps, deleted: undefined } }
      : {
          kind,
          value: {
            ...value,
            ...stamps,
            businessServices: value.businessServices.map((one) => (isProjection(one, value) ? projectionOf(one) : one)),
          },
        };
  return V2_FORM.write(bare, '') + V3_FORM.write(bare, '');
}

/** Those that are stored as they would be, which is how an earlier run leaves them. */
async function alreadyHere(db: Queryable, members: Member[], stewardships: Stewardships): Promise<Set<Member>> {
  const met = new Map<string, [Member, Entity]>();
  for (const member of members) {
    const { content, owner, hidden = false } = member;
    if (content.kind === 'assertion') continue;
    const stored = stewardships.of(refOf(content));
    if (stored?.hidden === hidden && (!owner || owner.name === stored.owner)) met.set(idOf(stored), [member, content]);
  }
  const same = new Set(await alreadyMade(db, members));
  for (const kind of ['tModel', 'business'] as const) {
    const keys = [...met.values()].flatMap(([, entity]) => (entity.kind === kind ? keyOf(entity) : []));
    for await (const entities of readWhole(db, kind, keys)) {
      for (const stored of entities) {
        const [member, entity] = met.get(idOf(refOf(stored))) ?? [];
        if (member && entity && shown(entity) === shown(stored)) same.add(member);
      }
    }
  }
  return same;
}

/** Those whose sides are made, and signed if the source has them signed. */
async function alreadyMade(db: Queryable, members: Member[]): Promise<Member[]> {
  const wanted = members.flatMap(({ content }) => (content.kind === 'assertion' ? content.value : []));
  if (wanted.length === 0) return [];
  const stored = new Map((await assertionsAmong(db, wanted)).map((one) => [assertionId(one.assertion), one]));
  return members.filter((member) => {
    const { kind, value } = member.content;
    const here = kind === 'assertion' && stored.get(assertionId(value));
    return (
      here &&
      (['from', 'to'] as const).every(
        (side) => !member[`${side}Side`] || (here[`${side}Side`] && (!value.signatures || here[`${side}Signed`])),
      )
    );
  });
}

export class Admission {
  constructor(
    private readonly options: StreamOptions,
    private readonly candidates: Candidates,
    private readonly node: NodeCache,
  ) {}

  /** Unless it is `final`, what may be here from an earlier run is passed, since its keyValues are not settled yet. */
  async of(
    db: Queryable,
    members: Member[],
    { final }: { final: boolean },
  ): Promise<{ admitted: Member[]; unchanged: Member[] }> {
    const { overwrite, resume } = this.options;
    const refs = members.flatMap((one) => (one.content.kind === 'assertion' ? endsOf(one.content.value) : keysIn(one)));
    const stewardships = await readStewardships(db, refs);
    const named = overwrite
      ? []
      : await readKeysInUse(
          db,
          members.flatMap(({ names }) => Object.keys(names)),
        );
    const nameless = new Set(named.filter(({ name }) => name === null).map(({ key }) => key));
    const exists = ({ content }: Member): boolean => content.kind !== 'assertion' && !!stewardships.of(refOf(content));
    const same = resume && !overwrite && final ? await alreadyHere(db, members, stewardships) : new Set<Member>();
    const staysAsItIs = (member: Member): boolean =>
      same.has(member) || (exists(member) && (!!member.standIn || (!!resume && !overwrite && !final)));
    const names = new Map(members.flatMap((member) => Object.entries(member.names)));
    const elsewhere = await keysGrantedElsewhere(db, this.node, members.flatMap(keysIn), names);

    const passed = this.candidates.checkEach(members, (member) => {
      const [hash, name] = Object.entries(member.names).find(([uuid]) => nameless.has(uuid)) ?? [];
      if (hash !== undefined) {
        const message = `The key ${name ?? ''} is here without its name, as uddi:${hash.toLowerCase()}; -overwrite gives it the name back.`;
        throw new UddiError('E_invalidKeyPassed', message);
      }
      if (staysAsItIs(member)) return;
      const [refusal] = keysIn(member).flatMap((ref) => elsewhere.get(idOf(ref)) ?? []);
      if (refusal) throw refusal;
      if (member.content.kind === 'assertion') this.requireEnds(member, endsOf(member.content.value), stewardships);
      for (const ref of keysIn(member).filter((one) => stewardships.of(one))) {
        requireCustody(stewardships, ref);
        if (overwrite) continue;
        const how = resume && exists(member) ? ', with other content or another owner' : '';
        throw new UddiError(
          'E_invalidKeyPassed',
          `The ${ref.kind}Key ${ref.key} already exists${how}; -overwrite replaces it.`,
        );
      }
    });
    return { admitted: passed.filter((one) => !staysAsItIs(one)), unchanged: passed.filter(staysAsItIs) };
  }

  private requireEnds({ fromSide, toSide }: Member, ends: EntityRef[], stewardships: Stewardships): void {
    for (const [index, end] of ends.entries()) {
      if (!stewardships.of(end)) {
        if (this.candidates.holderOf(end) === undefined) throw unknownKey(end);
      } else if (index === 0 ? fromSide : toSide) requireCustody(stewardships, end);
    }
  }
}
