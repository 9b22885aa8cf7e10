/** The three finds behind one face, with what a list shows of each entity found. */
import { findBusiness } from '../inquiry/find-business.js';
import { findService } from '../inquiry/find-service.js';
import { findTModel } from '../inquiry/find-tmodel.js';
import { getSummaries } from '../inquiry/overview.js';
import type { Paging } from '../inquiry/search.js';
import { listTaxonomies } from '../inquiry/taxonomies.js';
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { EntityRef, LocalText } from '../model/entities.js';
import { badRequest, quote } from '../model/errors.js';
import type { BusinessInfo, FindBusiness, ServiceInfo } from '../model/messages.js';
import type { Position } from '../model/search.js';
import { cut } from '../model/text.js';
import { tryEitherKey } from '../model/v3-keys.js';
import type { Registry } from '../context/registry.js';
import { familiarName, Glossary } from './glossary.js';
import { looksLikeV3Key } from './keys.js';
import { firstName, KIND, type SearchableKind } from './kinds.js';
import type { Option } from './views/fields.js';

const MOST_SYSTEMS = 150;

export interface Hit extends EntityRef {
  name: string;
  description?: LocalText;
  /** A tModel that was deleted. */
  hidden?: boolean;
  /** A service's business. */
  parent?: EntityRef & { name: string };
  /** A business's services. */
  services?: ServiceInfo[];
  /** When it last changed. */
  time?: string;
}

export interface Found {
  hits: Hit[];
  next?: Position;
}

export type Criteria = Partial<FindBusiness> & Paging & { businessKey?: string };

/** Matches anywhere in a name. */
export function containing(text: string): LocalText[] {
  return [{ value: cut(`%${text}`, 255) }];
}

export function businessHit({ businessKey: key, names, descriptions, serviceInfos: services }: BusinessInfo): Hit {
  return { kind: 'business', key, name: firstName('business', names), description: descriptions[0], services };
}

/** Hits for entities of which only keys are known. `parentKey` is a service's businessKey. */
export async function hitsOf(registry: Registry, found: (EntityRef & { parentKey?: string })[]): Promise<Hit[]> {
  const parents = found.map(({ parentKey }) =>
    parentKey ? ({ kind: 'business', key: parentKey } as const) : undefined,
  );
  const glossary = await Glossary.of(registry, [...found, ...parents.filter((parent) => parent !== undefined)]);
  return found.map((ref, index) => {
    const parent = parents[index];
    const { kind, key } = ref;
    return {
      kind,
      key,
      name: glossary.name(ref),
      description: glossary.description(ref),
      hidden: glossary.isHidden(ref),
      parent: parent && { ...parent, name: glossary.name(parent) },
    };
  });
}

/** With no criteria it finds everything. */
export async function search(registry: Registry, kind: SearchableKind, criteria: Criteria): Promise<Found> {
  const none = { findQualifiers: [], categoryBag: [], identifierBag: [], tModelBag: [], discoveryURLs: [] };
  const request = { ...none, names: containing(''), businessKey: '', ...criteria };
  if (kind === 'business') {
    const { businessInfos, next } = await findBusiness(registry, request);
    return { hits: businessInfos.map(businessHit), next };
  }
  if (kind === 'service') {
    const { serviceInfos, next } = await findService(registry, request);
    const refs = serviceInfos.map(({ serviceKey, businessKey }) => ({ kind, key: serviceKey, parentKey: businessKey }));
    return { hits: await hitsOf(registry, refs), next };
  }
  const { tModelInfos, next } = await findTModel(registry, { ...request, name: request.names[0] });
  return {
    hits: await hitsOf(
      registry,
      tModelInfos.map(({ tModelKey }) => ({ kind, key: tModelKey })),
    ),
    next,
  };
}

/** The tModels that are classed as, say, `identifier` in uddi-org:types. */
export function ofType(keyValue: string): Criteria {
  return { categoryBag: [{ tModelKey: CANONICAL.types, keyValue }] };
}

/** Taxonomies, or identifier systems, by the names that people know. */
export async function systemsOf(registry: Registry, type: 'categorization' | 'identifier'): Promise<Option[]> {
  const { hits } = await search(registry, 'tModel', { ...ofType(type), maxRows: MOST_SYSTEMS });
  const loaded = type === 'categorization' ? await listTaxonomies(registry) : [];
  const names = new Map([
    ...loaded.map(({ tModelKey, name }): Option => [tModelKey, name]),
    ...hits.map(({ key, name }): Option => [key, name]),
  ]);
  return [...names].map(([key, name]) => [key, familiarName(key, name)]);
}

/** The keys that a user means by a key, by a whole name, or by the `name (key)` that is suggested for namesakes. */
export async function keysNamed(registry: Registry, kind: SearchableKind, text: string): Promise<string[]> {
  const key = tryEitherKey(kind, text) ?? tryEitherKey(kind, / \((\S+)\)$/.exec(text)?.[1] ?? '');
  // A name may look like a named key.
  const mayBeName = /(^| \()uddi:\S+$/i.test(text);
  if (key && (!mayBeName || (await getSummaries(registry, [{ kind, key }])).length > 0)) return [key];
  const criteria = { names: [{ value: text }], findQualifiers: ['exactNameMatch'], maxRows: 100 };
  return (await search(registry, kind, criteria)).hits.map((hit) => hit.key);
}

/** The same, where it must be one. */
export async function keyNamed(registry: Registry, kind: SearchableKind, subject: string): Promise<string> {
  const [key, namesake] = await keysNamed(registry, kind, subject);
  if (!key) {
    throw badRequest(`No ${kind} ${looksLikeV3Key(subject) ? 'has the key' : 'is named'} ${quote(subject)}.`, {
      subject,
    });
  }
  if (!namesake) return key;
  throw badRequest(`Several ${KIND[kind].plural} are named ${quote(subject)}. Give its ${kind}Key.`, { subject });
}
