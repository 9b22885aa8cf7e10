import type { BindingTemplate, BusinessService } from '../model/entities.js';
import type { BusinessList, ServiceList, TModelList } from '../model/messages.js';
import type { OneOrMany } from '../model/drafts.js';
import type { BusinessQuery, ServiceQuery, TModelQuery } from '../model/queries.js';

/** As much of a client as resolving needs. */
export interface Inquirer {
  findBusiness(query: BusinessQuery): Promise<BusinessList>;
  findService(query: ServiceQuery): Promise<ServiceList>;
  findTModel(query: TModelQuery): Promise<TModelList>;
  getServiceDetail(keys: OneOrMany<string>): Promise<BusinessService[]>;
  getBindingDetail(keys: OneOrMany<string>): Promise<BindingTemplate[]>;
}
