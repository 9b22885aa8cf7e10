/** The words for the keys and codes on a page, fetched in one go before it is drawn. */
import { getSummaries, type Summary } from '../inquiry/overview.js';
import { describeReferences } from '../inquiry/taxonomies.js';
import { namesOf } from '../keys/spelling.js';
import { keyValuesAmong } from '../keys/values.js';
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { EntityRef, KeyedReference, LocalText } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import { placesIn } from '../model/key-places.js';
import { tryAnyKey, tryKey } from '../model/keys.js';
import type { KeyNames } from '../model/v3-keys.js';
import type { Registry } from '../context/registry.js';
import { preferredKey } from './keys.js';
import { firstName } from './kinds.js';

const FAMILIAR_NAMES = new Map<string, string>([
  [CANONICAL.naics1997, 'Industries (NAICS 1997)'],
  [CANONICAL.naics2002, 'Industries (NAICS 2002)'],
  [CANONICAL.naics2017, 'Industries (NAICS 2017)'],
  [CANONICAL.unspsc, 'Products and services (UNSPSC)'],
  [CANONICAL.iso3166, 'Places (ISO 3166)'],
  [CANONICAL.types, 'UDDI types'],
  [CANONICAL.generalKeywords, 'Keywords'],
  [CANONICAL.duns, 'D-U-N-S number'],
]);

/** What people call a taxonomy or an identifier system, where its tModel's name is a code. */
export function familiarName(tModelKey: string, name: string): string {
  return FAMILIAR_NAMES.get(tModelKey) ?? name;
}

function codeOf({ tModelKey, keyValue }: KeyedReference): string {
  return `${tModelKey} ${keyValue}`;
}

/** The entities that each value may name, where its set's values are keys. */
async function entitiesNamedBy(registry: Registry, references: KeyedReference[]): Promise<Map<string, EntityRef[]>> {
  const candidates = placesIn(references).values.filter(
    ({ tModelKey, text }) => tryKey('tModel', tModelKey) && tryAnyKey(text),
  );
  return new Map(
    (await keyValuesAmong(registry.inquiryDb, candidates, [])).map(({ tModelKey, text, kinds }) => [
      codeOf({ tModelKey, keyValue: text }),
      kinds.flatMap((kind) => {
        const key = tryKey(kind, text);
        return key ? [{ kind, key }] : [];
      }),
    ]),
  );
}

export class Glossary {
  private constructor(
    private readonly summaries: Map<string, Summary>,
    private readonly meanings: Map<string, string | undefined>,
    private readonly named: Map<string, EntityRef[]>,
    readonly keyNames: KeyNames,
  ) {}

  /** Keys that are malformed or unknown are allowed, and stand for themselves. */
  static async of(registry: Registry, refs: EntityRef[], references: KeyedReference[] = []): Promise<Glossary> {
    const named = await entitiesNamedBy(registry, references);
    const sets = references.map(({ tModelKey }): EntityRef => ({ kind: 'tModel', key: tModelKey }));
    const wanted = [...refs, ...sets, ...[...named.values()].flat()].filter(({ kind, key }) => tryKey(kind, key));
    const [summaries, described, keyNames] = await Promise.all([
      getSummaries(registry, wanted),
      describeReferences(registry, references),
      namesOf(
        registry.inquiryDb,
        wanted.map(({ key }) => key),
      ),
    ]);
    return new Glossary(
      new Map(summaries.map((summary) => [idOf(summary), summary])),
      new Map(described.map((reference) => [codeOf(reference), reference.description])),
      named,
      keyNames,
    );
  }

  name(ref: EntityRef): string {
    const summary = this.summaries.get(idOf(ref));
    return summary ? firstName(ref.kind, summary.names) : this.key(ref.key);
  }

  /** A key in the spelling that is shown first. */
  key(text: string): string {
    return tryAnyKey(text) ? preferredKey(text, this.keyNames) : text;
  }

  /** A binding is never known, since it has no name. */
  knows(ref: EntityRef): boolean {
    return this.summaries.has(idOf(ref));
  }

  entityNamedBy(reference: KeyedReference): EntityRef | undefined {
    const refs = this.named.get(codeOf(reference)) ?? [];
    return refs.find((ref) => this.knows(ref)) ?? refs.at(-1);
  }

  systemName(tModelKey: string): string {
    return familiarName(tModelKey, this.name({ kind: 'tModel', key: tModelKey }));
  }

  description(ref: EntityRef): LocalText | undefined {
    return this.summaries.get(idOf(ref))?.descriptions[0];
  }

  isHidden(ref: EntityRef): boolean {
    return this.summaries.get(idOf(ref))?.hidden ?? false;
  }

  /** What its value set calls a value. */
  meaning(reference: KeyedReference): string | undefined {
    return this.meanings.get(codeOf(reference));
  }
}
