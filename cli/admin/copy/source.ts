/** The registry that is copied. Its keys stay as it spells them, since it must be asked for them that way. */
import type { Entity, PublisherAssertion } from '../../../src/model/entities.js';
import { messageOf, UddiError, type ErrorCode } from '../../../src/model/errors.js';
import type { Keys } from '../../../src/model/messages.js';
import { tryImportedKey } from '../../../src/model/v3-keys.js';
import { TransportError } from '../../../src/soap/http.js';
import type { Entry } from '../../../src/wire/admin/export.js';
import type { Form } from '../../../src/wire/admin/forms.js';
import type { Element } from '../../../src/wire/elements.js';
import type { Operation } from '../../../src/wire/operations.js';
import { leftOut, repair, type Mended } from '../../../src/wire/repair.js';
import type { ReadRules } from '../../../src/wire/scalars.js';
import { writeXml, type XmlElement } from '../../../src/wire/xml.js';

/** An entity as it was sent, and as far as it can be read. */
export interface Fetched {
  xml: string;
  entity?: Entity;
}

export interface Details {
  found: Fetched[];
  /** The keys that the registry would not return. */
  absent: string[];
}

/** What each party has saved. Unless it is `directed`, its ends are in no order. */
export interface Relationship {
  from?: PublisherAssertion;
  to?: PublisherAssertion;
  directed: boolean;
}

export const RULES: ReadRules = { strict: false, keepWhole: 'all', emptyChoice: true, readKey: (_kind, text) => text };
export const NO_BAGS = { identifierBag: [], categoryBag: [], tModelBag: [], discoveryURLs: [] };
const NOT_THERE: ErrorCode[] = ['E_invalidKeyPassed', 'E_keyRetired'];

/** The registry is there, but has no usable answer to this one question. */
export function isRefusal(error: unknown): boolean {
  return error instanceof UddiError || (error instanceof TransportError && error.reason === 'garbled');
}

export function isNotThere(error: unknown): boolean {
  return error instanceof UddiError && NOT_THERE.includes(error.code);
}

/** One spelling for each key, whether or not it is valid. */
export function normal(kind: 'business' | 'tModel', key: string): string {
  return tryImportedKey(kind, key) ?? key;
}

export function batchesOf<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** One bad key fails a whole request, and a reply may be cut short. Either way, each half is asked for by itself. */
export async function inHalves<T>(
  keys: string[],
  get: (keys: string[]) => Promise<T[]>,
  lost: (key: string, refusal: unknown) => void,
): Promise<T[]> {
  let refusal: unknown = new UddiError('E_invalidKeyPassed', 'The reply lacks it.');
  try {
    const found = await get(keys);
    if (found.length >= keys.length) return found;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    refusal = error;
  }
  if (keys.length > 1) {
    return [
      ...(await inHalves(keys.slice(0, keys.length >> 1), get, lost)),
      ...(await inHalves(keys.slice(keys.length >> 1), get, lost)),
    ];
  }
  lost(keys.join(), refusal);
  return [];
}

/** The same call, with its reply read in another way. */
export function readBy<Request, Reply>(
  { request, reply }: Operation<Request, unknown>,
  read: (xml: XmlElement) => Reply,
): Operation<Request, Reply> {
  return { request, reply: { ...reply, read } };
}

function fetched<T>(member: XmlElement, element: Element<T>, entityOf: (value: T) => Entity): Fetched {
  const xml = writeXml(member, '', member.namespace === element.namespace ? element.namespace : '');
  try {
    repair(member, element, () => undefined);
    return { xml, entity: entityOf(element.read(member, RULES)) };
  } catch (error) {
    // The import will say why.
    if (error instanceof UddiError) return { xml };
    throw error;
  }
}

export abstract class Source {
  /** What could not be got, as sentences. */
  readonly missed: string[] = [];
  abstract readonly version: 2 | 3;
  abstract readonly form: Form;
  protected abstract readonly gets: Record<'business' | 'tModel', Operation<Keys, unknown>>;

  /** `mended` hears of repairs around the entities. Those inside one are made and told by the import. */
  constructor(protected readonly mended: Mended) {}

  /** With `restAreHidden`, a tModel that can be read but is not listed is hidden, though it does not say so. */
  abstract listTModels(): Promise<{ keys: string[]; restAreHidden: boolean }>;
  abstract listBusinesses(): Promise<Set<string>>;
  /** The completed relationships of a business, in both directions. */
  abstract relationships(businessKey: string): Promise<Relationship[]>;
  /** What the source tells about entities apart from their content. */
  abstract notesOn(entities: Entity[]): Promise<Entry[]>;
  /** The reply is read as it came. */
  protected abstract get<Reply>(operation: Operation<Keys, Reply>, keys: string[]): Promise<Reply>;

  /** A tModel that is only referred to may be gone: jUDDI 2 denies a deleted one, though bindings still name it. */
  async details(kind: 'business' | 'tModel', keys: string[], { mayBeGone = false } = {}): Promise<Details> {
    const { business, tModel } = this.form;
    // A member at a time, so that one bad member spoils no other.
    const read = ({ children }: XmlElement): Fetched[] =>
      children
        .filter((one) => one.name === this.form[kind].name || leftOut(one, this.mended))
        .map((one) =>
          kind === 'business'
            ? fetched(one, business, (value) => ({ kind, value }))
            : fetched(one, tModel, (value) => ({ kind, value })),
        );
    const absent: string[] = [];
    const lost = (key: string, refusal: unknown): void => {
      absent.push(key);
      if (!mayBeGone || !isNotThere(refusal)) {
        this.missed.push(`The ${kind} ${key} could not be read: ${messageOf(refusal)}`);
      }
    };
    return {
      found: await inHalves(keys, (some) => this.get(readBy(this.gets[kind], read), some), lost),
      absent,
    };
  }

  protected async attempt<T>(failure: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.missed.push(`${failure}: ${messageOf(error)}`);
      return undefined;
    }
  }
}
