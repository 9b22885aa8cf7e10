import type { InquiryApi } from '../model/messages.js';
import type { Registry } from '../context/registry.js';
import type { Handlers } from '../soap/calls.js';
import { findBinding } from './find-binding.js';
import { findBusiness } from './find-business.js';
import { findRelatedBusinesses } from './find-related-businesses.js';
import { findService } from './find-service.js';
import { findTModel } from './find-tmodel.js';
import { getBindingDetail, getBusinessDetail, getServiceDetail, getTModelDetail } from './get-detail.js';
import { getOperationalInfo } from './get-operational-info.js';

export const INQUIRY_CALLS: Handlers<Registry, InquiryApi> = {
  find_binding: findBinding,
  find_business: findBusiness,
  find_relatedBusinesses: findRelatedBusinesses,
  find_service: findService,
  find_tModel: findTModel,
  get_bindingDetail: getBindingDetail,
  get_businessDetail: getBusinessDetail,
  get_businessDetailExt: getBusinessDetail,
  get_operationalInfo: getOperationalInfo,
  get_serviceDetail: getServiceDetail,
  get_tModelDetail: getTModelDetail,
};
