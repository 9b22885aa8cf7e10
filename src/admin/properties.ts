import { badRequest, quote } from '../model/errors.js';
import { didYouMean } from '../support/nearest.js';
import {
  isPropertyName,
  PROPERTIES,
  PROPERTY_NAMES,
  PROPERTY_PREFIX,
  type Properties,
  type PropertyName,
} from '../model/properties.js';
import type { Work } from '../publish/write.js';
import type { Actor } from '../context/registry.js';
import { requireUnusedID } from '../replication/lost-records.js';
import { writeProperty } from '../store/node/node.js';
import type { PropertyList, PropertySetting } from '../wire/admin/properties.js';
import type { Done } from '../wire/admin/vocabulary.js';
import { administer, done } from './administer.js';
import { PROPERTY_EFFECTS } from './property-effects.js';

export function getProperties({ registry }: Actor): Promise<PropertyList> {
  const { properties } = registry.node;
  return Promise.resolve({
    properties: PROPERTY_NAMES.map((name) => ({ name: PROPERTY_PREFIX + name, value: properties.text(name) })),
  });
}

function propertyNamed(given: string): PropertyName {
  const name = given.startsWith(PROPERTY_PREFIX) ? given.slice(PROPERTY_PREFIX.length) : given;
  if (isPropertyName(name)) return name;
  const hint = didYouMean(name, PROPERTY_NAMES) || ' uddiadmin -getProperties lists them.';
  throw badRequest(`There is no property ${quote(given)}.${hint}`, { subject: given });
}

/** A validator's URL can hold a password. */
function withoutPasswords(value: string): string {
  return value.replace(/(https?:\/\/)(?:(?!https?:\/\/).)*@/gis, '$1');
}

/** The value as it is stored: `TRUE` becomes `true`, and `007` becomes `7`. */
function checkedValue(name: PropertyName, value: string, current: Properties): string {
  const { type } = PROPERTIES[name];
  const parsed = type.parse(value);
  if (parsed !== undefined) return typeof parsed === 'object' ? value : String(parsed);
  const messageNumber = name === 'externalValidationTModelList' ? 'WUR-00202' : 'WUR-00104';
  const [refused, kept] = [value, current.text(name)].map((text) => quote(withoutPasswords(text)));
  throw badRequest(`${messageNumber}: ${name} takes ${type.allowed}, not ${refused ?? ''}. It stays ${kept ?? ''}.`, {
    subject: value,
    messageNumber,
  });
}

export function setProperty(actor: Actor, { property }: { property: PropertySetting }): Promise<Done> {
  const action = { name: 'set_property', detail: `${property.name}=${withoutPasswords(property.value)}` };
  const work: Work<Done> = async (write) => {
    const { properties } = actor.registry.node;
    const name = propertyNamed(property.name);
    const value = checkedValue(name, property.value, properties);
    await writeProperty(write.db, name, value);
    const warnings = (await PROPERTY_EFFECTS[name]?.(write, value, properties.text(name))) ?? [];
    return done(`${PROPERTY_PREFIX}${name}=${value}`, ...warnings);
  };
  const startsJournal = property.name.endsWith('startMaintainingUpdateJournal') && /true/i.test(property.value);
  return administer(actor, action, work, startsJournal ? () => requireUnusedID(actor.registry) : undefined);
}
