/** Each kind of entity as XML, in each version. */
import type { EntityKind, EntityTypes } from '../model/entities.js';
import type { Element } from '../wire/elements.js';
import * as v2 from '../wire/v2/structures.js';
import * as v3 from '../wire/v3/structures.js';

type Elements = { [K in EntityKind]: Element<EntityTypes[K]> };

export const V2_ELEMENTS: Elements = {
  business: v2.businessEntity,
  service: v2.businessService,
  binding: v2.bindingTemplate,
  tModel: v2.tModel,
};

export const V3_ELEMENTS: Elements = {
  business: v3.businessEntity,
  service: v3.businessService,
  binding: v3.bindingTemplate,
  tModel: v3.tModel,
};
