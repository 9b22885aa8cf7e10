import type { BindingTemplate, BusinessService } from './v2-types/structures.js';
import type { BusinessList, ServiceList, TModelList } from './v2-types/replies.js';
import type { OneOrMany } from './v2-types/drafts.js';
import type { BusinessQuery, ServiceQuery, TModelQuery } from './v2-types/queries.js';

/** As much of a client as resolving needs. */
export interface Inquirer {
  findBusiness(query: BusinessQuery): Promise<BusinessList>;
  findService(query: ServiceQuery): Promise<ServiceList>;
  findTModel(query: TModelQuery): Promise<TModelList>;
  getServiceDetail(keys: OneOrMany<string>): Promise<BusinessService[]>;
  getBindingDetail(keys: OneOrMany<string>): Promise<BindingTemplate[]>;
}
