/** Reads one member of a file, and makes the checks that need nothing else. */
import type { Dating } from '../../model/changes.js';
import type { BusinessEntity, Entity, EntityKind, KeyedReference, PublisherAssertion } from '../../model/entities.js';
import { isProjection, withDescendants } from '../../model/entity-tree.js';
import { badRequest, quote } from '../../model/errors.js';
import { parseKey } from '../../model/keys.js';
import { isLongerThan } from '../../model/text.js';
import { tryImportedKey, type KeyNames } from '../../model/v3-keys.js';
import { markRepeats } from '../../model/v3-parts.js';
import { checkAssertion } from '../../publish/assertions.js';
import { checkContent } from '../../publish/content-rules.js';
import { keyedBusiness } from '../../publish/placing.js';
import { formIn } from '../../wire/admin/forms.js';
import type { Manner } from '../../wire/admin/parts.js';
import type { Element } from '../../wire/elements.js';
import { repair, type Mended, type Repair } from '../../wire/repair.js';
import type { XmlElement } from '../../wire/xml.js';
import { kindNamedBy, referencesOf } from './bags.js';
import { MemberKeys } from './member-keys.js';
import type { Owner } from './owners.js';
import { makeStorable } from './storable.js';

export type Imported = Extract<Entity, { kind: 'business' | 'tModel' }>;
export type Content = Imported | { kind: 'assertion'; value: PublisherAssertion };

export interface Member extends Manner {
  /** Its place in the upload, from 1. */
  position: number;
  subject: string;
  line: number;
  inV3: boolean;
  content: Content;
  /** The named keys in it, by their UUIDs. */
  names: Record<string, string>;
  /** Without one, it is the importer's. */
  owner?: Owner;
  dating?: Dating;
  /** One that names a service in `unless` is told only if that service is nowhere to be found. */
  repairs: (Repair & { unless?: string })[];
}

export function namesOf({ names = {} }: Partial<Pick<Member, 'names'>>): KeyNames {
  return new Map(Object.entries(names));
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
  private readonly keys: MemberKeys;
  private readonly repairs: Member['repairs'];
  private readonly mended: Mended = (one) => this.repairs.push(one);

  /** The `draft` gets the names and the repairs. */
  constructor(
    private readonly xml: XmlElement,
    private readonly draft: Omit<Member, 'content'>,
    private readonly defaultLang: string,
  ) {
    this.keys = new MemberKeys(draft);
    this.repairs = draft.repairs;
  }

  assertion(): Content {
    const read = this.read(formIn(this.xml.namespace).assertion);
    const value = { ...read, keyedReference: { ...read.keyedReference, keyName: read.keyedReference.keyName ?? '' } };
    checkAssertion(value);
    checkLengths([value.keyedReference]);
    this.readKeyValues([value.keyedReference], 'business');
    return { kind: 'assertion', value };
  }

  entity(kind: Imported['kind']): Imported {
    const form = formIn(this.xml.namespace);
    const entity: Imported =
      kind === 'business'
        ? { kind, value: keyedBusiness(this.placed(this.read(form.business))) }
        : { kind, value: this.read(form.tModel) };
    for (const one of withDescendants(entity)) {
      this.readKeyValues(referencesOf(one), kind);
      checkStorable(one);
    }
    if (this.draft.inV3) markRepeats(entity);
    return entity;
  }

  private readKeyValues(references: KeyedReference[], holder: EntityKind): void {
    for (const reference of references) {
      const named = kindNamedBy(reference.tModelKey, holder);
      if (!named || tryImportedKey(named, reference.keyValue) === undefined) continue;
      reference.keyValue = this.keys.read(named, reference.keyValue) ?? reference.keyValue;
    }
  }

  private read<T>(element: Element<T>): T {
    const { xml } = this;
    if (xml.name !== element.name) throw badRequest(`<${xml.name}> at line ${xml.line} holds no <${element.name}>.`);
    repair(xml, element, this.mended, makeStorable);
    return element.read(xml, {
      strict: false,
      keepWhole: 'all',
      defaultLang: this.defaultLang,
      readKey: (kind, text) => this.keys.read(kind, text) ?? parseKey(kind, text),
    });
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
