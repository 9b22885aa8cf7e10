/** The structures that an import reads and an export writes, in each version of UDDI. */
import type { BusinessEntity, Entity, PublisherAssertion, TModel } from '../../model/entities.js';
import type { Element } from '../elements.js';
import * as inV1 from '../v1/structures.js';
import * as inV2 from '../v2/structures.js';
import { v3 } from '../v3/parts.js';
import * as inV3 from '../v3/structures.js';

export interface Form {
  namespace: string;
  business: Element<BusinessEntity>;
  tModel: Element<TModel>;
  assertion: Element<PublisherAssertion>;
  /** A business or a tModel, inside an element of the given namespace. */
  write(entity: Entity, parentNamespace: string): string;
}

function form(
  namespace: string,
  business: Form['business'],
  tModel: Form['tModel'],
  assertion: Form['assertion'],
): Form {
  const write: Form['write'] = ({ kind, value }, parent) =>
    kind === 'business' ? business.write(value, parent) : kind === 'tModel' ? tModel.write(value, parent) : '';
  return { namespace, business, tModel, assertion, write };
}

export const V2_FORM = form(inV2.v2.namespace, inV2.businessEntity, inV2.tModel, inV2.publisherAssertion);
export const V3_FORM = form(v3.namespace, inV3.businessEntity, inV3.tModel, inV3.publisherAssertion);
export const FORMS = [
  form(inV1.v1.namespace, inV1.businessEntity, inV1.tModel, inV2.publisherAssertion),
  V2_FORM,
  V3_FORM,
];

/** What has no namespace is v2. */
export function formIn(namespace: string): Form {
  return FORMS.find((one) => one.namespace === namespace) ?? V2_FORM;
}
