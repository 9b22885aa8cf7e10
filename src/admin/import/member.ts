/** Reads one member of a file, and makes the checks that need nothing else. */
import type { BusinessEntity, Entity, EntityKind, KeyedReference, PublisherAssertion } from '../../model/entities.js';
import { isProjection, withDescendants } from '../../model/entity-tree.js';
import { badRequest, quote } from '../../model/errors.js';
import { parseKey, tryKey } from '../../model/keys.js';
import { isLongerThan } from '../../model/text.js';
import { tryImportedKey, uuidInLooseKey } from '../../model/v3-keys.js';
import { checkAssertion } from '../../publish/assertions.js';
import { checkContent } from '../../publish/content-rules.js';
import { withKeys, type Stamp } from '../../publish/placing.js';
import { Stewardships } from '../../store/entities/stewardship.js';
import type { Element } from '../../wire/elements.js';
import { repair, type Mended, type Repair } from '../../wire/repair.js';
import * as inV1 from '../../wire/v1/structures.js';
import * as inV2 from '../../wire/v2/structures.js';
import type { XmlElement } from '../../wire/xml.js';
import { kindNamedBy, referencesOf } from './bags.js';
import { makeStorable } from './storable.js';

export type Content = Entity | { kind: 'assertion'; value: PublisherAssertion };

export interface Member {
  /** Its place in the file, from 1. */
  position: number;
  subject: string;
  line: number;
  content: Content;
  /** One that names a service in `unless` is told only if that service is nowhere to be found. */
  repairs: (Repair & { unless?: string })[];
}

export interface Reading extends Stamp {
  defaultLang: string;
}

const LONGEST_INDEXED = 255;

/** An import cuts nothing, and what finds look in has a limit. */
function checkLengths(references: KeyedReference[], names: string[] = []): void {
  const texts = [...names, ...references.flatMap(({ keyName = '', keyValue }) => [keyName, keyValue])];
  const long = texts.find((text) => isLongerThan(text, LONGEST_INDEXED));
  if (long !== undefined) throw badRequest(`${quote(long)} is longer than ${LONGEST_INDEXED} characters.`);
}

function checkStorable(entity: Entity): void {
  const { value } = entity;
  const names = 'names' in value ? value.names : 'name' in value ? [value.name] : [];
  checkContent(entity);
  checkLengths(
    referencesOf(entity),
    names.map((name) => name.value),
  );
}

export class MemberReader {
  private readonly respelled = new Set<string>();
  private readonly mended: Mended = (one) => this.repairs.push(one);

  constructor(
    private readonly xml: XmlElement,
    private readonly repairs: Member['repairs'],
    private readonly reading: Reading,
  ) {}

  assertion(): Content {
    const read = this.read(inV2.publisherAssertion);
    const value = { ...read, keyedReference: { keyName: '', ...read.keyedReference } };
    checkAssertion(value);
    checkLengths([value.keyedReference]);
    return { kind: 'assertion', value };
  }

  entity(kind: 'business' | 'tModel'): Entity {
    const structures = this.xml.namespace === inV1.v1.namespace ? inV1 : inV2;
    const read: Entity =
      kind === 'business'
        ? { kind, value: this.placed(this.read(structures.businessEntity)) }
        : { kind, value: this.read(structures.tModel) };
    const { operator, authorizedName } = this.reading;
    const entity = withKeys(read, { operator, authorizedName }, new Stewardships([]));
    for (const one of withDescendants(entity)) {
      for (const reference of referencesOf(one)) {
        const named = kindNamedBy(reference.tModelKey, kind);
        if (!named || tryKey(named, reference.keyValue)) continue;
        reference.keyValue = this.key(named, reference.keyValue) ?? reference.keyValue;
      }
      checkStorable(one);
    }
    return entity;
  }

  private read<T>(element: Element<T>): T {
    const { xml } = this;
    if (xml.name !== element.name) throw badRequest(`<${xml.name}> at line ${xml.line} holds no <${element.name}>.`);
    repair(xml, element, this.mended, makeStorable);
    return element.read(xml, {
      strict: false,
      keepWhole: 'all',
      defaultLang: this.reading.defaultLang,
      readKey: (kind, text) => this.key(kind, text) ?? parseKey(kind, text),
    });
  }

  private key(kind: EntityKind, text: string): string | undefined {
    const plain = tryKey(kind, text);
    if (plain !== undefined) return plain;
    const key = tryImportedKey(kind, text);
    if (uuidInLooseKey(text) !== undefined && !this.respelled.has(text)) {
      this.respelled.add(text);
      this.note(`A ${kind}Key is respelled`, `${quote(text)} becomes ${key ?? ''}`);
    }
    return key;
  }

  /** Says what placing the business will change. As in a save, the last listing of a projection is the one kept. */
  private placed(business: BusinessEntity): BusinessEntity {
    const projections = business.businessServices.filter((service) => isProjection(service, business));
    const last = new Map(projections.map((service) => [service.serviceKey, service]));
    const businessServices = business.businessServices.filter((service) => {
      const { serviceKey, names, descriptions, bindingTemplates, categoryBag } = service;
      if (!isProjection(service, business)) {
        for (const binding of bindingTemplates.filter((one) => one.serviceKey && one.serviceKey !== serviceKey)) {
          const detail = `${binding.bindingKey} names ${binding.serviceKey}`;
          this.note('A binding names another service than the one that holds it, and stays where it is', detail);
        }
        return true;
      }
      if (last.get(serviceKey) !== service) {
        this.note('A projection is listed twice, and is kept once', serviceKey);
        return false;
      }
      if ([names, descriptions, bindingTemplates, categoryBag].some(({ length }) => length > 0)) {
        const problem = 'A service names another business, and is not here, so all but its keys is left out';
        const detail = `${serviceKey} ${quote(names[0]?.value ?? '')} of ${service.businessKey}`;
        this.repairs.push({ problem, detail, line: this.xml.line, unless: serviceKey });
      }
      return true;
    });
    return { ...business, businessServices };
  }

  private note(problem: string, detail: string): void {
    this.mended({ problem, detail, line: this.xml.line });
  }
}
