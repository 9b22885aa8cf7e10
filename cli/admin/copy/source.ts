/** The registry that is copied. Its keys stay as it spells them, since it must be asked for them that way. */
import type { Entity, PublisherAssertion } from '../../../src/model/entities.js';
import { messageOf, UddiError, type ErrorCode } from '../../../src/model/errors.js';
import type { Keys } from '../../../src/model/messages.js';
import { tryImportedKey } from '../../../src/model/v3-keys.js';
import { TransportError, type Destination } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import type { Element } from '../../../src/wire/elements.js';
import type { Operation } from '../../../src/wire/operations.js';
import { leftOut, repair, type Mended } from '../../../src/wire/repair.js';
import type { ReadRules } from '../../../src/wire/scalars.js';
import { inquiry } from '../../../src/wire/v2/operations.js';
import { businessEntity, tModel } from '../../../src/wire/v2/structures.js';
import { findRelated } from '../../../src/wire/v2/undirected.js';
import { writeXml, type XmlElement } from '../../../src/wire/xml.js';
import { fromBothEnds, Listing } from './listing.js';

/** An entity as it was sent, and as far as it can be read. */
export interface Fetched {
  xml: string;
  entity?: Entity;
}

interface Details {
  found: Fetched[];
  /** The keys that the registry would not return. */
  absent: string[];
}

export const RULES: ReadRules = { strict: false, keepWhole: 'all', emptyChoice: true, readKey: (_kind, text) => text };
const NOT_THERE: ErrorCode[] = ['E_invalidKeyPassed', 'E_keyRetired'];
const NO_BAGS = { identifierBag: [], categoryBag: [], tModelBag: [], discoveryURLs: [] };

const valuesOf = (names: { value: string }[]): string[] => names.map(({ value }) => value);

/** The registry is there, but has no usable answer to this one question. */
function isRefusal(error: unknown): boolean {
  return error instanceof UddiError || (error instanceof TransportError && error.reason === 'garbled');
}

/** One spelling for each key, whether or not it is valid. */
export function normal(kind: 'business' | 'tModel', key: string): string {
  return tryImportedKey(kind, key) ?? key;
}

function fetched<T>(member: XmlElement, element: Element<T>, entityOf: (value: T) => Entity): Fetched {
  const xml = writeXml(member);
  try {
    repair(member, element, () => undefined);
    return { xml, entity: entityOf(element.read(member, RULES)) };
  } catch (error) {
    // The import will say why.
    if (error instanceof UddiError) return { xml };
    throw error;
  }
}

/** A get call whose reply is read a member at a time, so that one bad member spoils no other. */
function fetching<T>(
  { request, reply }: Operation<Keys, unknown>,
  member: Element<T>,
  entityOf: (value: T) => Entity,
  mended: Mended,
): Operation<Keys, Fetched[]> {
  const read = ({ children }: XmlElement): Fetched[] =>
    children
      .filter((one) => one.name === member.name || leftOut(one, mended))
      .map((one) => fetched(one, member, entityOf));
  return { request, reply: { ...reply, read } };
}

const GET = {
  business: (mended: Mended) =>
    fetching(inquiry.get_businessDetail, businessEntity, (value) => ({ kind: 'business', value }), mended),
  tModel: (mended: Mended) =>
    fetching(inquiry.get_tModelDetail, tModel, (value) => ({ kind: 'tModel', value }), mended),
};

export class Source {
  /** What could not be got, as sentences. */
  readonly missed: string[] = [];
  /** The businesses that have more relationships than the registry lists. */
  private readonly crowded: string[] = [];

  /** `mended` hears of repairs around the entities. Those inside one are made and told by the import. */
  constructor(
    private readonly destination: Destination,
    private readonly mended: Mended,
  ) {}

  async listTModels(): Promise<{ keys: string[]; complete: boolean }> {
    const { keys, gaps } = await new Listing(async (value, findQualifiers) => {
      const found = await this.ask(inquiry.find_tModel, { ...NO_BAGS, findQualifiers, name: { value } });
      return {
        ...found,
        items: found.tModelInfos.map(({ tModelKey, name }) => ({ key: tModelKey, names: [name.value] })),
      };
    }).walk();
    this.missed.push(...gaps.map((gap) => `There may be more tModels with names ${gap}.`));
    return { keys: [...keys], complete: gaps.length === 0 };
  }

  async listBusinesses(): Promise<Set<string>> {
    const { keys, gaps } = await new Listing(async (value, findQualifiers) => {
      const found = await this.ask(inquiry.find_business, { ...NO_BAGS, findQualifiers, names: [{ value }] });
      return {
        ...found,
        items: found.businessInfos.map((one) => ({ key: one.businessKey, names: valuesOf(one.names) })),
      };
    }).walk();
    if (gaps.length === 0) return keys;
    this.missed.push(...gaps.map((gap) => `There may be more businesses with names ${gap}.`));
    // A business that its name does not reach may be reached through its services.
    await this.attempt('The services could not be listed', () =>
      new Listing(async (value, findQualifiers) => {
        const found = await this.ask(inquiry.find_service, {
          ...NO_BAGS,
          findQualifiers,
          businessKey: '',
          names: [{ value }],
        });
        for (const { businessKey } of found.serviceInfos) if (businessKey !== '') keys.add(businessKey);
        return {
          ...found,
          items: found.serviceInfos.map((one) => ({ key: one.serviceKey, names: valuesOf(one.names) })),
        };
      }).walk(),
    );
    return keys;
  }

  tModels(keys: string[]): Promise<Details> {
    return this.details('tModel', keys);
  }

  businesses(keys: string[]): Promise<Details> {
    return this.details('business', keys);
  }

  /** The completed relationships of a business, in both directions. Unless one is `directed`, its ends are in no order. */
  async relationships(businessKey: string): Promise<(PublisherAssertion & { directed: boolean })[]> {
    const found = await this.attempt(`The relationships of ${businessKey} could not be read`, () =>
      fromBothEnds(async (findQualifiers) => {
        const list = await this.ask(findRelated, { businessKey, findQualifiers });
        return { ...list, items: list.relatedBusinessInfos.map((info) => ({ ...info, key: info.businessKey })) };
      }),
    );
    // Those that a cap hides here are found from their other end, unless that has too many as well.
    if (found?.complete === false && this.crowded.push(businessKey) > 1) {
      this.missed.push(
        `${businessKey} and ${this.crowded[0] ?? ''} have more relationships than are listed; those between such businesses may be missing.`,
      );
    }
    return (found?.items ?? []).flatMap(({ key, sharedRelationships, undirected = [] }) => [
      ...sharedRelationships.flatMap(({ direction, keyedReferences }) => {
        const ends =
          direction === 'fromKey' ? { fromKey: businessKey, toKey: key } : { fromKey: key, toKey: businessKey };
        return keyedReferences.map((keyedReference) => ({ ...ends, keyedReference, directed: true }));
      }),
      ...undirected.map((keyedReference) => ({ fromKey: businessKey, toKey: key, keyedReference, directed: false })),
    ]);
  }

  /** One bad key fails a whole request, and a reply may be cut short. Either way, each half is asked for by itself. */
  private async details(kind: 'business' | 'tModel', keys: string[]): Promise<Details> {
    let refusal: unknown = new UddiError('E_invalidKeyPassed', 'The reply lacks it.');
    try {
      const found = await call(this.destination, GET[kind](this.mended), { keys });
      if (found.length >= keys.length) return { found, absent: [] };
    } catch (error) {
      if (!isRefusal(error)) throw error;
      refusal = error;
    }
    if (keys.length === 1) {
      // jUDDI 2 denies a deleted tModel, though bindings still refer to it.
      const deleted = kind === 'tModel' && refusal instanceof UddiError && NOT_THERE.includes(refusal.code);
      if (!deleted) this.missed.push(`The ${kind} ${keys.join()} could not be read: ${messageOf(refusal)}`);
      return { found: [], absent: keys };
    }
    const first = await this.details(kind, keys.slice(0, keys.length >> 1));
    const second = await this.details(kind, keys.slice(keys.length >> 1));
    return { found: [...first.found, ...second.found], absent: [...first.absent, ...second.absent] };
  }

  private async attempt<T>(failure: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.missed.push(`${failure}: ${messageOf(error)}`);
      return undefined;
    }
  }

  private ask<Request, Reply>(operation: Operation<Request, Reply>, request: NoInfer<Request>): Promise<Reply> {
    return call(this.destination, operation, request, { rules: RULES, onRepair: this.mended });
  }
}
