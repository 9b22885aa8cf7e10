/** An entity's history, and the list of what was deleted. */
import type { Actor } from '../context/registry.js';
import { isAdministrator } from '../model/accounts.js';
import { hasContract } from '../model/contracts.js';
import type { EntityRef } from '../model/entities.js';
import type { RecentlyDeleted, Version } from '../model/history.js';
import { readDeleted } from '../store/change-log/recent.js';
import { readVersions } from '../store/change-log/versions.js';
import { readContractVersions, type StoredVersion } from '../store/contracts/versions.js';
import { compare } from './compare.js';
import { stateBefore, type State } from './state.js';
import { readingLog, subjectOf, type Subject } from './subject.js';

const MOST_VERSIONS = 100;
export const MOST_WSDL_VERSIONS = 20;
const MOST_DELETED = 100;
/** A page ends early once it has read this many rows, or holds this much text. */
const ROWS_PER_PAGE = 20_000;
const CHARACTERS_PER_PAGE = 2 ** 20;

export interface History {
  subject: Subject;
  /** Newest first. */
  versions: Version[];
  /** Of its stored WSDL, newest first. Only the first page has them. */
  wsdlVersions: StoredVersion[];
  /** The next page starts with this version. */
  next?: number;
}

export function getHistory(actor: Actor, ref: EntityRef, limit: number, start = Infinity): Promise<History> {
  const { registry } = actor;
  return readingLog(actor, async (db) => {
    const subject = await subjectOf(actor, db, ref);
    const most = Math.min(limit, MOST_VERSIONS);
    const listed = await readVersions(db, ref, { ...subject.span, to: Math.min(subject.span.to, start) }, most + 1);
    const versions: Version[] = [];
    let [rows, characters] = [0, 0];
    let after: State | undefined;
    for (const info of listed.slice(0, most)) {
      after ??= await stateBefore(registry, db, ref, info.version + 1);
      const before = await stateBefore(registry, db, ref, info.version);
      const comparison = await compare(registry, db, ref, before, after);
      versions.push({ ...info, ...comparison, unchanged: comparison.changes.length === 0 && !comparison.erased });
      rows += before.forest.tree(ref).length;
      characters += JSON.stringify(comparison).length;
      if (rows > ROWS_PER_PAGE || characters > CHARACTERS_PER_PAGE) break;
      after = before;
    }
    const wsdlVersions =
      hasContract(ref) && start === Infinity ? await readContractVersions(db, ref, MOST_WSDL_VERSIONS) : [];
    return { subject, versions, wsdlVersions, next: listed[versions.length]?.version };
  });
}

/** An administrator is shown every publisher's. */
export function getRecentlyDeleted({ registry, account }: Actor): Promise<RecentlyDeleted[]> {
  return readDeleted(registry.db, isAdministrator(account) ? undefined : account.name, MOST_DELETED);
}
