/** A source that speaks UDDI v3, which has paging, hidden tModels that say so, owners and times. */
import { assertionId } from '../../../src/model/changes.js';
import type { Entity } from '../../../src/model/entities.js';
import { keyOf, withDescendants } from '../../../src/model/entity-tree.js';
import { messageOf, UddiError } from '../../../src/model/errors.js';
import type { AuthInfo, Keys, Listed, RelatedBusinessInfo } from '../../../src/model/messages.js';
import { anyImportedKey } from '../../../src/model/v3-keys.js';
import { TransportError, type Destination } from '../../../src/soap/http.js';
import { call, type CallOptions } from '../../../src/soap/outgoing.js';
import { urlTypesOf, type Entry } from '../../../src/wire/admin/export.js';
import { V3_FORM } from '../../../src/wire/admin/forms.js';
import type { Operation } from '../../../src/wire/operations.js';
import type { Mended } from '../../../src/wire/repair.js';
import { inquiry as inV2 } from '../../../src/wire/v2/operations.js';
import { inquiry } from '../../../src/wire/v3/inquiry.js';
import { writeXml, type XmlElement } from '../../../src/wire/xml.js';
import { batchesOf, inHalves, isNotThere, NO_BAGS, readBy, RULES, Source, type Relationship } from './source.js';

const PAGE = 1000;
const INFOS_PER_CALL = 500;
export const EVERYTHING = { ...NO_BAGS, findQualifiers: ['approximateMatch'] };

export interface Access {
  to: Destination;
  /** Gets a token, where the source wants one for inquiry. */
  logIn?: () => Promise<string>;
  /** Where the same registry answers v2, if it is known to. */
  inV2?: Destination;
}

export class SourceV3 extends Source {
  readonly version = 3;
  readonly form = V3_FORM;
  protected readonly gets = { business: inquiry.get_businessDetail, tModel: inquiry.get_tModelDetail };
  private token: Promise<string> | undefined;
  private tellsInfos = true;

  constructor(
    private readonly access: Access,
    mended: Mended,
  ) {
    super(mended);
  }

  async listTModels(): Promise<{ keys: string[]; restAreHidden: boolean }> {
    const found = await this.pages('tModels', String, async (paging) => {
      const list = await this.ask(inquiry.find_tModel, { ...EVERYTHING, ...paging, name: { value: '%' } });
      return [list, list.tModelInfos.map(({ tModelKey }) => tModelKey)];
    });
    return { keys: found, restAreHidden: false };
  }

  async listBusinesses(): Promise<Set<string>> {
    const found = await this.pages('businesses', String, async (paging) => {
      const list = await this.ask(inquiry.find_business, { ...EVERYTHING, ...paging, names: [{ value: '%' }] });
      return [list, list.businessInfos.map(({ businessKey }) => businessKey)];
    });
    return new Set(found);
  }

  async relationships(businessKey: string): Promise<Relationship[]> {
    const infos = await this.attempt(`The relationships of ${businessKey} could not be read`, () =>
      // jUDDI lists a business once for each relationship.
      this.pages<RelatedBusinessInfo>(
        `relationships of ${businessKey}`,
        (info) => JSON.stringify(info),
        async (paging) => {
          const list = await this.ask(inquiry.find_relatedBusinesses, { businessKey, findQualifiers: [], ...paging });
          return [list, list.relatedBusinessInfos];
        },
      ),
    );
    return (infos ?? []).flatMap(({ businessKey: other, sharedRelationships }) =>
      sharedRelationships.flatMap(({ direction, keyedReferences, publisherAssertions = [] }) =>
        keyedReferences.map((keyedReference) => {
          const [fromKey, toKey] = direction === 'fromKey' ? [businessKey, other] : [other, businessKey];
          const plain = { fromKey, toKey, keyedReference };
          const isThis = (one: typeof plain): boolean => assertionId({ ...one, fromKey, toKey }) === assertionId(plain);
          // Inquiry does not tell which party has signed, so a lone signed form stands for both.
          const [from = plain, to = from] = publisherAssertions.filter(isThis);
          return { from, to, directed: true };
        }),
      ),
    );
  }

  async notesOn(entities: Entity[]): Promise<Entry[]> {
    const notes = await this.urlTypesOf(entities);
    const keys = entities.flatMap(withDescendants).map(keyOf).filter(Boolean);
    for (const some of batchesOf(keys, INFOS_PER_CALL)) {
      const lost = (key: string, refusal: unknown): void => {
        if (this.tellsInfos) this.missed.push(`The owner and times of ${key} could not be read: ${messageOf(refusal)}`);
      };
      for (const xml of await inHalves(some, (wanted) => this.infosOf(wanted), lost)) {
        notes.push(['operational-infos', xml]);
      }
    }
    return notes;
  }

  protected get<Reply>(operation: Operation<Keys, Reply>, keys: string[]): Promise<Reply> {
    return this.ask(operation, { keys }, {});
  }

  /** A source that does not offer the call is not asked again. */
  private async infosOf(keys: string[]): Promise<string[]> {
    if (!this.tellsInfos) return [];
    const read = ({ children }: XmlElement): string[] =>
      children.filter(({ name }) => name === 'operationalInfo').map((one) => writeXml(one, '', V3_FORM.namespace));
    try {
      return await this.get(readBy(inquiry.get_operationalInfo, read), keys);
    } catch (error) {
      if (!(error instanceof UddiError) || !['E_unsupported', 'E_authTokenRequired'].includes(error.code)) throw error;
      this.tellsInfos = false;
      this.missed.push(`The source tells no owners and times: ${error.message}`);
      return [];
    }
  }

  /** v3 has no URLType, and v2 clients of the source have been getting one. */
  private async urlTypesOf(entities: Entity[]): Promise<Entry[]> {
    const { inV2: to } = this.access;
    const keys = entities.flatMap(({ kind, value }) =>
      kind === 'business' && value.businessServices.length > 0 ? anyImportedKey(kind, value.businessKey) : [],
    );
    if (!to || keys.length === 0) return [];
    const get = async (some: string[]): Promise<Entry[][]> => {
      const { businessEntities } = await call(to, inV2.get_businessDetail, { keys: some }, { rules: RULES });
      return businessEntities.map(urlTypesOf);
    };
    const lost = (key: string, refusal: unknown): void => {
      if (!isNotThere(refusal)) {
        this.missed.push(`The URLTypes in the business ${key} could not be read: ${messageOf(refusal)}`);
      }
    };
    return (await inHalves(keys, get, lost)).flat();
  }

  /** A source may return fewer rows than were asked for. A list that moves under the reader is reported. */
  private async pages<T>(
    what: string,
    idOf: (item: T) => string,
    find: (paging: { maxRows: number; listHead: number }) => Promise<[Listed, T[]]>,
  ): Promise<T[]> {
    const items = new Map<string, T>();
    const counts = new Set<number>();
    for (let listHead = 1; ;) {
      const [{ listDescription, truncated }, page] = await find({ maxRows: PAGE, listHead });
      const before = items.size;
      for (const item of page) items.set(idOf(item), item);
      listHead += page.length;
      const count = listDescription?.actualCount ?? 0;
      if (page.length > 0 && listDescription) counts.add(count);
      // Some sources count only the page, so a full one is never taken for the last.
      const more = listHead <= count || !!truncated || page.length >= PAGE;
      if (more && items.size > before) continue;
      if (items.size < count || (more && page.length > 0)) {
        this.missed.push(`The source lists only ${items.size} of its ${what}, so there may be more.`);
      } else if (counts.size > 1 && count > page.length) {
        this.missed.push(`The list of ${what} changed while it was read, so some may be missing. Run this again.`);
      }
      return [...items.values()];
    }
  }

  private async ask<Request, Reply>(
    operation: Operation<Request, Reply>,
    request: NoInfer<Request>,
    options: CallOptions = { rules: RULES, onRepair: this.mended },
  ): Promise<Reply> {
    const { to, logIn } = this.access;
    const send = async (): Promise<Reply> => {
      const asked: Request & Partial<AuthInfo> = { ...request, authInfo: await (this.token ??= logIn?.()) };
      return call(to, operation, asked, options);
    };
    try {
      return await send();
    } catch (error) {
      // A copy may outlast its token.
      const expired =
        error instanceof TransportError
          ? error.status === 401
          : error instanceof UddiError && error.code.startsWith('E_authToken');
      if (!logIn || !expired) throw error;
      this.token = undefined;
      return send();
    }
  }
}
