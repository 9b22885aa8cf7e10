import { attribute, child, many } from '../fields.js';
import { anyText } from '../scalars.js';
import { admin, done, operation } from './vocabulary.js';

export interface PropertySetting {
  name: string;
  value: string;
}

export interface PropertyList {
  properties: PropertySetting[];
}

const property = admin.struct<PropertySetting>('property', {
  name: attribute('name', anyText),
  value: attribute('value', anyText),
});

export const get_properties = operation(
  'get_properties',
  admin.struct<PropertyList>('propertyList', { properties: many(property) }),
  {},
);

export const set_property = operation<{ property: PropertySetting }>('set_property', done, {
  property: child(property),
});
