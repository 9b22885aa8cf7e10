/** What a page needs to know, and no UDDI call tells. */
import type { EntityKind, EntityRef } from '../model/entities.js';
import { unknownKey } from '../model/keys.js';
import type { Registry } from '../context/registry.js';
import { readStewardships, type Stewardship } from '../store/entities/stewardship.js';
import { countUpTo, readSummaries, type Summary } from '../store/entities/summaries.js';

export type { Stewardship, Summary };

export async function getStewardship(registry: Registry, ref: EntityRef): Promise<Stewardship> {
  const found = (await readStewardships(registry.inquiryDb, [ref])).of(ref);
  if (!found) throw unknownKey(ref);
  return found;
}

/** Unknown keys are left out. */
export function getSummaries(registry: Registry, refs: EntityRef[]): Promise<Summary[]> {
  return readSummaries(registry.inquiryDb, registry.room, refs);
}

export function countEntities(registry: Registry, kind: EntityKind, most: number): Promise<number> {
  return countUpTo(registry.inquiryDb, kind, most);
}
