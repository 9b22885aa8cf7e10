/** Checks what the members of a file refer to. One that is still a candidate counts as stored. */
import type { Entity, EntityRef } from '../../model/entities.js';
import { UddiError, type ErrorCode } from '../../model/errors.js';
import type { Actor } from '../../context/registry.js';
import { checkExternally } from '../../taxonomy/external.js';
import { gatherFacts, questionsAbout, type Facts } from '../../taxonomy/facts.js';
import { checkLocally } from '../../taxonomy/references.js';
import { useIn, usesIn, type Use, type ValueUse } from '../../taxonomy/uses.js';
import type { Candidates } from './candidates.js';
import { namesOf, type Member } from './member.js';

const ABOUT_VALUES: ErrorCode[] = ['E_invalidValue', 'E_valueNotAllowed', 'E_unvalidatable'];

function usesOf({ content }: Member): Use[] {
  return content.kind === 'assertion' ? [useIn(content.value)] : usesIn(content);
}

function withAdvice(error: unknown): unknown {
  if (!(error instanceof UddiError) || !ABOUT_VALUES.includes(error.code)) return error;
  return new UddiError(error.code, `${error.message} -noValidation imports it as it is.`, error.details);
}

async function factsFor(actor: Actor, candidates: Candidates, members: Member[]): Promise<Facts> {
  const uses = members.flatMap(usesOf);
  const { tModelKeys, businessKeys } = questionsAbout(uses);
  const named = [
    ...tModelKeys.map((key): EntityRef => ({ kind: 'tModel', key })),
    ...businessKeys.map((key): EntityRef => ({ kind: 'business', key })),
  ];
  const arriving: Entity[] = [];
  const owners = new Map<string, string>();
  // No check looks at the bulk of what is referred to, so that is not held.
  for await (const { content, owner = actor.account } of candidates.relyOn(named, members)) {
    const { kind, value } = content;
    if (kind === 'tModel') arriving.push({ kind, value: { ...value, descriptions: [], overviewDoc: undefined } });
    if (kind === 'business') {
      owners.set(value.businessKey, owner.name);
      arriving.push({ kind, value: { ...value, descriptions: [], contacts: [], businessServices: [] } });
    }
  }
  const registry = { ...actor.registry, keyNames: new Map(members.flatMap((member) => [...namesOf(member)])) };
  const facts = await gatherFacts({ ...actor, registry }, registry.db, uses, arriving);
  const exists = (ref: EntityRef): boolean => facts.exists(ref) || candidates.holderOf(ref) !== undefined;
  return { ...facts, exists, owners: new Map([...facts.owners, ...owners]) };
}

/** A validator refuses a whole message, so a group that fails is halved. */
async function consult(candidates: Candidates, group: [Member, ValueUse[]][], facts: Facts): Promise<void> {
  try {
    await checkExternally(
      group.flatMap(([, uses]) => uses),
      facts,
    );
  } catch (error) {
    const [first, second] = group;
    if (!first || !(error instanceof UddiError)) throw error;
    if (!second) {
      candidates.refuse(first[0], withAdvice(error));
      return;
    }
    await consult(candidates, group.slice(0, group.length >> 1), facts);
    await consult(candidates, group.slice(group.length >> 1), facts);
  }
}

export interface Checking {
  values: boolean;
  validators: boolean;
  /** What a save would be refused for is kept and told, since the source holds it so. No validator is asked. */
  tolerant: boolean;
}

export async function checkReferences(
  actor: Actor,
  candidates: Candidates,
  members: Member[],
  { values, validators, tolerant }: Checking,
): Promise<void> {
  const facts = await factsFor(actor, candidates, members);
  const passed: [Member, ValueUse[]][] = [];
  for (const member of members) {
    const asOwner = { ...facts, publisher: member.owner?.name ?? facts.publisher };
    try {
      passed.push([member, checkLocally(usesOf(member), asOwner, { values: values && !member.standIn })]);
    } catch (error) {
      if (tolerant && error instanceof UddiError) {
        const problem = 'A reference is kept as it is, though a save would be refused for it';
        await candidates.tellRepair(member, { problem, detail: error.message.replace(/\.$/, ''), line: member.line });
      } else candidates.refuse(member, withAdvice(error));
    }
  }
  if (validators && !tolerant) await consult(candidates, passed, facts);
}
