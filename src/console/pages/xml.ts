import type { EntityKind, EntityTypes } from '../../model/entities.js';
import { XML_CONTENT_TYPE } from '../../soap/envelope.js';
import type { Element } from '../../wire/elements.js';
import { bindingTemplate, businessEntity, businessService, tModel } from '../../wire/v2/structures.js';
import { XML_DECLARATION } from '../../wire/xml-writer.js';
import { parseXml, writeXml } from '../../wire/xml.js';
import { getStored, type Stored } from '../stored.js';
import type { Outcome, Visitor } from '../visitor.js';

const ELEMENTS: { [K in EntityKind]: Element<EntityTypes[K]> } = {
  business: businessEntity,
  service: businessService,
  binding: bindingTemplate,
  tModel,
};

function write<K extends EntityKind>(kind: K, { value }: Stored<K>): string {
  return ELEMENTS[kind].write(value);
}

export async function xmlPage({ registry, key }: Visitor, kind: EntityKind): Promise<Outcome> {
  const xml = write(kind, await getStored(registry, kind, key));
  return { type: XML_CONTENT_TYPE, text: `${XML_DECLARATION}\n${writeXml(parseXml(xml), '  ')}\n` };
}
