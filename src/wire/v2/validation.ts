/** validate_values, which the registry sends and does not answer. */
import type { BusinessEntity, BusinessService, TModel } from '../../model/entities.js';
import type { DispositionReport } from '../../model/messages.js';
import { many } from '../fields.js';
import type { Operation } from '../operations.js';
import { dispositionReport } from './replies.js';
import { businessEntity, businessService, tModel, v2 } from './structures.js';

/** Only one of the lists may have members. */
export interface ValidateValues {
  businessEntities: BusinessEntity[];
  businessServices: BusinessService[];
  tModels: TModel[];
}

export const validateValues: Operation<ValidateValues, DispositionReport> = {
  request: v2.struct<ValidateValues>(
    'validate_values',
    { businessEntities: many(businessEntity), businessServices: many(businessService), tModels: many(tModel) },
    { stamps: ['generic'] },
  ),
  reply: dispositionReport,
};
