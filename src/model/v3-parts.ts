/** The parts of an entity that UDDI v2 has no place for. */
import { objectsOf, walk } from '../support/walk.js';
import type { Categorised, Contact, Documented, KeyedReference, LocalText, OverviewDoc } from './entities.js';
import { strip } from './text.js';

/** What each property is called in a message. An empty text in one says nothing. */
export const V3_PARTS: Readonly<Record<string, string>> = {
  signatures: 'a Signature',
  categoryGroups: 'a keyedReferenceGroup',
  otherOverviewDocs: 'a second overviewDoc',
  otherPersonNames: 'a second personName',
  personNameLang: 'an xml:lang on a personName',
  repeated: 'a second name or description in one language',
};

/** Names each kind of such part that is in an entity, an assertion or a list of them. */
export function v3PartsIn(value: unknown): string[] {
  const parts = new Set<string>();
  walk(value, (one) => {
    for (const [property, part] of Object.entries(V3_PARTS)) if (one[property]) parts.add(part);
    if ('bindingKey' in one && objectsOf(one.categoryBag).length > 0) parts.add('a categoryBag in a bindingTemplate');
    if ('addressLines' in one && one.lang) parts.add('an xml:lang on an address');
    if ('overviewURL' in one && one.useType) parts.add('a useType on an overviewURL');
    if (typeof one.instanceParms === 'string' && one.instanceParms !== strip(one.instanceParms)) {
      parts.add('white space around instanceParms');
    }
    if ('URLType' in one && one.useType) parts.add('a useType other than endPoint on an accessPoint');
  });
  return [...parts];
}

/** Removes, in place, what only tells an absent attribute from an empty one. UDDI v2 records cannot keep that. */
export function level(value: unknown): void {
  walk(value, (one) => {
    delete one.withoutUseType;
    delete one.deleted;
    if (one.lang === '') delete one.lang;
    if ('addressLines' in one && !one.tModelKey) delete one.tModelKey;
    if (one.personNameLang === '') delete one.personNameLang;
    if (('URLType' in one || 'overviewURL' in one) && !one.useType) delete one.useType;
  });
}

/** Marks, in place, each name and description that is not the first in its language. */
export function markRepeats(value: unknown): void {
  walk(value, ({ names, descriptions }) => {
    for (const texts of [names, descriptions].map(objectsOf)) {
      const seen = new Set<string>();
      for (const text of texts) {
        const lang = typeof text.lang === 'string' ? text.lang.toLowerCase() : '';
        if (seen.has(lang)) text.repeated = true;
        else delete text.repeated;
        seen.add(lang);
      }
    }
  });
}

/** Undefined for an empty list. */
export function unlessNone<T>(items: T[] | undefined): T[] | undefined {
  return items?.length ? items : undefined;
}

export function overviewDocsOf({ overviewDoc, otherOverviewDocs = [] }: Documented): OverviewDoc[] {
  return overviewDoc ? [overviewDoc, ...otherOverviewDocs] : otherOverviewDocs;
}

export function documentedBy([overviewDoc, ...others]: OverviewDoc[]): Documented {
  return { overviewDoc, otherOverviewDocs: unlessNone(others) };
}

type PersonNames = Pick<Contact, 'personName' | 'personNameLang' | 'otherPersonNames'>;

export function personNamesOf({ personName, personNameLang, otherPersonNames = [] }: PersonNames): LocalText[] {
  return [{ value: personName, lang: personNameLang }, ...otherPersonNames];
}

export function namedAs([first, ...others]: LocalText[]): PersonNames {
  return { personName: first?.value ?? '', personNameLang: first?.lang, otherPersonNames: unlessNone(others) };
}

/** The loose references, and the members of the groups. */
export function categoriesOf({ categoryBag = [], categoryGroups = [] }: Partial<Categorised>): KeyedReference[] {
  return [...categoryBag, ...categoryGroups.flatMap(({ keyedReferences }) => keyedReferences)];
}
