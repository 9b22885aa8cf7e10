/** validate_values in UDDI v3, which the registry sends and does not answer. */
import type { BindingTemplate, PublisherAssertion } from '../../model/entities.js';
import type { DispositionReport } from '../../model/messages.js';
import { Vocabulary } from '../elements.js';
import { many } from '../fields.js';
import type { Operation } from '../operations.js';
import type { ValidateValues } from '../v2/validation.js';
import { nothing } from './replies.js';
import { bindingTemplate, businessEntity, businessService, publisherAssertion, tModel } from './structures.js';

/** Only one of the lists may have members. */
export interface ValidateValuesV3 extends ValidateValues {
  bindingTemplates: BindingTemplate[];
  publisherAssertions: PublisherAssertion[];
}

export const validateValues: Operation<ValidateValuesV3, DispositionReport> = {
  request: new Vocabulary('urn:uddi-org:vs_v3').struct<ValidateValuesV3>('validate_values', {
    businessEntities: many(businessEntity),
    businessServices: many(businessService),
    bindingTemplates: many(bindingTemplate),
    tModels: many(tModel),
    publisherAssertions: many(publisherAssertion),
  }),
  reply: nothing,
};
