/** A source that speaks UDDI v2, whose lists have a cap and no paging. */
import type { Keys } from '../../../src/model/messages.js';
import type { Destination } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import type { Entry } from '../../../src/wire/admin/export.js';
import { V2_FORM } from '../../../src/wire/admin/forms.js';
import type { Operation } from '../../../src/wire/operations.js';
import type { Mended } from '../../../src/wire/repair.js';
import { inquiry } from '../../../src/wire/v2/operations.js';
import { findRelated } from '../../../src/wire/v2/undirected.js';
import { fromBothEnds, Listing } from './listing.js';
import { NO_BAGS, RULES, Source, type Relationship } from './source.js';

const valuesOf = (names: { value: string }[]): string[] => names.map(({ value }) => value);

export class SourceV2 extends Source {
  readonly version = 2;
  readonly form = V2_FORM;
  protected readonly gets = { business: inquiry.get_businessDetail, tModel: inquiry.get_tModelDetail };
  /** The businesses that have more relationships than the registry lists. */
  private readonly crowded: string[] = [];

  constructor(
    private readonly destination: Destination,
    mended: Mended,
  ) {
    super(mended);
  }

  async listTModels(): Promise<{ keys: string[]; restAreHidden: boolean }> {
    const { keys, gaps } = await new Listing(async (value, findQualifiers) => {
      const found = await this.ask(inquiry.find_tModel, { ...NO_BAGS, findQualifiers, name: { value } });
      return {
        ...found,
        items: found.tModelInfos.map(({ tModelKey, name }) => ({ key: tModelKey, names: [name.value] })),
      };
    }).walk();
    this.missed.push(...gaps.map((gap) => `There may be more tModels with names ${gap}.`));
    return { keys: [...keys], restAreHidden: gaps.length === 0 };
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

  async relationships(businessKey: string): Promise<Relationship[]> {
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
    const completed = (found?.items ?? []).flatMap(({ key, sharedRelationships, undirected = [] }) => [
      ...sharedRelationships.flatMap(({ direction, keyedReferences }) => {
        const ends =
          direction === 'fromKey' ? { fromKey: businessKey, toKey: key } : { fromKey: key, toKey: businessKey };
        return keyedReferences.map((keyedReference) => ({ ...ends, keyedReference, directed: true }));
      }),
      ...undirected.map((keyedReference) => ({ fromKey: businessKey, toKey: key, keyedReference, directed: false })),
    ]);
    return completed.map(({ directed, ...one }) => ({ from: one, to: one, directed }));
  }

  /** An entity names its owner itself, and v2 has no times. */
  notesOn(): Promise<Entry[]> {
    return Promise.resolve([]);
  }

  protected get<Reply>(operation: Operation<Keys, Reply>, keys: string[]): Promise<Reply> {
    return call(this.destination, operation, { keys });
  }

  private ask<Request, Reply>(operation: Operation<Request, Reply>, request: NoInfer<Request>): Promise<Reply> {
    return call(this.destination, operation, request, { rules: RULES, onRepair: this.mended });
  }
}
