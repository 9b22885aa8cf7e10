/** Which of the owner's sides of a business's assertions an undo makes and withdraws. */
import { isDeepStrictEqual } from 'node:util';
import type { Registry } from '../context/registry.js';
import type { AssertionBefore } from '../model/change-log.js';
import { assertionId, type SidedAssertion } from '../model/changes.js';
import type { PublisherAssertion } from '../model/entities.js';
import { quote } from '../model/errors.js';
import { endsOf } from '../publish/assertions.js';
import { NOW, readSidesBefore } from '../store/change-log/states.js';
import { readLastNames } from '../store/change-log/versions.js';
import type { Queryable } from '../store/database/database.js';
import { readStewardships } from '../store/entities/stewardship.js';
import { mention, type Subject } from './subject.js';

export type SideChange = SidedAssertion & { type: 'assert' | 'retract' };

/** What the from side and the to side saved, where they did. */
function madeIn(sides: AssertionBefore | undefined): (PublisherAssertion | undefined)[] {
  return [
    sides?.fromSide ? (sides.fromSigned ?? sides.assertion) : undefined,
    sides?.toSide ? (sides.toSigned ?? sides.assertion) : undefined,
  ];
}

export async function planAssertions(
  { room }: Registry,
  db: Queryable,
  subject: Subject,
  version: number,
): Promise<{ sides: SideChange[]; notes: string[] }> {
  const byId = (all: AssertionBefore[]): Map<string, AssertionBefore> =>
    new Map(all.map((one) => [assertionId(one.assertion), one]));
  const { assertions, erased } = await readSidesBefore(db, room.limit, subject.key, version);
  const [earlier, present] = [
    byId(assertions),
    byId((await readSidesBefore(db, room.limit, subject.key, NOW)).assertions),
  ];
  const all = [...new Map([...present, ...earlier])];
  const ends = all.flatMap(([, { assertion }]) => endsOf(assertion));
  const stewardships = await readStewardships(db, ends);
  const names = await readLastNames(
    db,
    ends.map(({ key }) => key),
  );
  const businesses = new Map(names.filter(({ kind }) => kind === 'business').map((one) => [one.key, mention(one)]));

  const sides: SideChange[] = [];
  const notes = erased ? ['A relationship that it had cannot come back: it has been purged.'] : [];
  for (const [id, { assertion }] of all) {
    const [then, now] = [madeIn(earlier.get(id)), madeIn(present.get(id))];
    const other = endsOf(assertion).find(({ key }) => key !== subject.key);
    const owner = other ? stewardships.of(other)?.owner : subject.owner;
    const isOwn = endsOf(assertion).map(({ key }) => key === subject.key || owner === subject.owner);
    const [from = false, to = false] = isOwn.map((own, side) => own && !isDeepStrictEqual(then[side], now[side]));
    const party = other && (businesses.get(other.key) ?? mention(other));
    const about = `The relationship ${quote(assertion.keyedReference.keyValue)} with the ${party ?? ''}`;
    if (owner === undefined) {
      if (from || to) notes.push(`${about} cannot come back: that business has been deleted.`);
      continue;
    }
    // Another node keeps its side, which returns with the business.
    if (owner !== null && isOwn.some((own, side) => !own && then[side] && !now[side])) {
      notes.push(`${about} is incomplete until that business's owner asserts it again.`);
    }
    const change = (made: PublisherAssertion | undefined, fromSide: boolean, toSide: boolean): void => {
      if (fromSide || toSide) {
        sides.push({ type: made ? 'assert' : 'retract', assertion: made ?? assertion, fromSide, toSide });
      }
    };
    const alike = from && isDeepStrictEqual(then[0], then[1]);
    change(then[0], from, to && alike);
    change(then[1], false, to && !alike);
  }
  return { sides, notes };
}
