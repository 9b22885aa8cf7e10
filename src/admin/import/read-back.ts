/** Reads back what an import has stored, as a client would get it, and holds it against the source. */
import { spellInV3 } from '../../keys/spelling.js';
import { assertionId } from '../../model/changes.js';
import type { Entity } from '../../model/entities.js';
import { idOf, keyOf, refOf, withDescendants } from '../../model/entity-tree.js';
import { uuidOf } from '../../model/keys.js';
import { tryDateTime } from '../../model/xsd-time.js';
import type { Queryable } from '../../store/database/database.js';
import { assertionsAmong } from '../../store/entities/assertions.js';
import { readWhole } from '../../store/entities/details.js';
import { readOperationalInfos } from '../../store/entities/times.js';
import { formIn } from '../../wire/admin/forms.js';
import type { Repair } from '../../wire/repair.js';
import { parseXml, type XmlElement } from '../../wire/xml.js';
import { firstDifference } from './difference.js';
import { MOST_NODES } from '../../wire/pieces.js';
import type { Member } from './member.js';

export type Pair = [member: Member, source: XmlElement];
type Finding = Pick<Repair, 'problem' | 'detail'>;

const MISSING: Finding = { problem: 'It is not here', detail: '' };

function compared(source: XmlElement, stored: string): Finding | undefined {
  // What the registry adds, such as the content of projections, may take it past what one member may have.
  const found = firstDifference(source, parseXml(stored, 10 * MOST_NODES));
  const problem = found?.signed ? 'What is signed differs, so its signature no longer verifies' : 'Its content differs';
  return found && { problem, detail: `at ${found.path}, ${found.detail}` };
}

async function* ofEntities(db: Queryable, pairs: Pair[]): AsyncGenerator<[Member, Finding]> {
  const left = new Map(
    pairs.flatMap((pair) =>
      pair[0].content.kind === 'assertion' ? [] : [[idOf(refOf(pair[0].content)), pair] as const],
    ),
  );
  for (const kind of ['tModel', 'business'] as const) {
    const keys = pairs.flatMap(([{ content }]) => (content.kind === kind ? keyOf(content) : []));
    for await (const entities of readWhole(db, kind, keys)) {
      const found = entities.map((entity): [Entity, Pair | undefined] => [entity, left.get(idOf(refOf(entity)))]);
      for (const entity of entities) left.delete(idOf(refOf(entity)));
      await spellInV3(
        db,
        found.flatMap(([entity, pair]) => (pair?.[0].inV3 ? entity : [])),
      );
      for (const [entity, pair] of found) {
        const finding = pair && compared(pair[1], formIn(pair[1].namespace).write(entity, ''));
        if (finding) yield [pair[0], finding];
      }
    }
  }
  for (const [member] of left.values()) yield [member, MISSING];
}

async function* ofTimes(db: Queryable, members: Member[]): AsyncGenerator<[Member, Finding]> {
  const dated = members.flatMap((member) => {
    const { content, dating } = member;
    if (content.kind === 'assertion' || !dating) return [];
    return withDescendants(content).flatMap((one) => {
      const times = one === content ? dating : dating.childTimes?.[keyOf(one)];
      return times?.updatedAt ? [{ member, ...refOf(one), times }] : [];
    });
  });
  if (dated.length === 0) return;
  const infos = new Map(
    (
      await readOperationalInfos(
        db,
        dated.map(({ key }) => key),
      )
    ).map((info) => [info.entityKey, info]),
  );
  for (const { member, kind, key, times } of dated) {
    const { created = '', modified = '' } = infos.get(uuidOf(key)) ?? {};
    const [there, here] = [[times.createdAt, times.updatedAt], [created, modified].map(tryDateTime)].map((both) =>
      both.join(' and '),
    );
    if (there === here) continue;
    yield [
      member,
      {
        problem: `A ${kind} was created or modified at other times`,
        detail: `the source has ${there ?? ''}, and this registry ${here ?? ''}`,
      },
    ];
  }
}

async function* ofAssertions(db: Queryable, pairs: Pair[]): AsyncGenerator<[Member, Finding]> {
  const wanted = pairs.flatMap(([member, source]) =>
    member.content.kind === 'assertion' ? [{ member, source, value: member.content.value }] : [],
  );
  if (wanted.length === 0) return;
  const stored = new Map(
    (
      await assertionsAmong(
        db,
        wanted.map(({ value }) => value),
      )
    ).map((one) => [assertionId(one.assertion), one]),
  );
  const sides = wanted.flatMap((one) =>
    (['from', 'to'] as const)
      .filter((side) => one.member[`${side}Side`])
      .map((side) => {
        const found = stored.get(assertionId(one.value));
        return {
          ...one,
          saved: found?.[`${side}Side`] ? structuredClone(found[`${side}Signed`] ?? found.assertion) : undefined,
        };
      }),
  );
  await spellInV3(
    db,
    sides.flatMap(({ member, saved }) => (member.inV3 && saved) || []),
  );
  for (const { member, source, saved } of sides) {
    const finding = saved ? compared(source, formIn(source.namespace).assertion.write(saved, '')) : MISSING;
    if (finding) yield [member, finding];
  }
}

/** The first thing that differs, of each member in which something does. */
export async function differencesIn(db: Queryable, pairs: Pair[]): Promise<Map<Member, Finding>> {
  const found = new Map<Member, Finding>();
  for (const findings of [
    ofEntities(db, pairs),
    ofAssertions(db, pairs),
    ofTimes(
      db,
      pairs.map(([member]) => member),
    ),
  ]) {
    for await (const [member, finding] of findings) if (!found.has(member)) found.set(member, finding);
  }
  return found;
}
