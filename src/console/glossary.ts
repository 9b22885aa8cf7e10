/** The words for the keys and codes on a page, fetched in one go before it is drawn. */
import { getSummaries, type Summary } from '../inquiry/overview.js';
import { describeReferences } from '../inquiry/taxonomies.js';
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { EntityKind, EntityRef, KeyedReference, LocalText } from '../model/entities.js';
import { idOf } from '../model/entity-tree.js';
import { tryKey } from '../model/keys.js';
import type { Registry } from '../context/registry.js';
import { firstName } from './kinds.js';

/** The value sets whose values are keys. */
const KINDS_NAMED = new Map<string, EntityKind[]>([
  [CANONICAL.owningBusiness, ['business']],
  [CANONICAL.isReplacedBy, ['business', 'tModel']],
  [CANONICAL.portTypeReference, ['tModel']],
  [CANONICAL.protocolCategory, ['tModel']],
  [CANONICAL.transportCategory, ['tModel']],
]);

export function entityNamedBy({ tModelKey, keyValue }: KeyedReference): EntityRef | undefined {
  for (const kind of KINDS_NAMED.get(tModelKey) ?? []) {
    const key = tryKey(kind, keyValue);
    if (key) return { kind, key };
  }
  return undefined;
}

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

export class Glossary {
  private constructor(
    private readonly summaries: Map<string, Summary>,
    private readonly meanings: Map<string, string | undefined>,
  ) {}

  /** Keys that are malformed or unknown are allowed, and stand for themselves. */
  static async of(registry: Registry, refs: EntityRef[], references: KeyedReference[] = []): Promise<Glossary> {
    const referred = references.flatMap((reference): EntityRef[] =>
      [{ kind: 'tModel' as const, key: reference.tModelKey }, entityNamedBy(reference) ?? []].flat(),
    );
    const wanted = [...refs, ...referred].filter(({ kind, key }) => tryKey(kind, key));
    const [summaries, described] = await Promise.all([
      getSummaries(registry, wanted),
      describeReferences(registry, references),
    ]);
    return new Glossary(
      new Map(summaries.map((summary) => [idOf(summary), summary])),
      new Map(described.map((reference) => [codeOf(reference), reference.description])),
    );
  }

  name(ref: EntityRef): string {
    const summary = this.summaries.get(idOf(ref));
    return summary ? firstName(ref.kind, summary.names) : ref.key;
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
