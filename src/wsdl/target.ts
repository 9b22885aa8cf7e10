/** What publishing a WSDL needs of a registry, and what it tells of its work. */
import type { BusinessEntity, BusinessService, TModel } from '../model/entities.js';
import type {
  BusinessList,
  FindBusiness,
  FindService,
  FindTModel,
  RegisteredInfo,
  ServiceList,
  TModelList,
} from '../model/messages.js';
import type { QuotaReport } from '../model/quota-report.js';

/** The UDDI calls of one publisher. Keys are in their v2 spelling. No list that is passed is empty. */
export interface WsdlTarget {
  getRegisteredInfo(): Promise<RegisteredInfo>;
  /** Not a UDDI call, so another vendor's registry gives undefined. */
  getQuota(): Promise<QuotaReport | undefined>;
  findBusiness(request: FindBusiness): Promise<BusinessList>;
  /** By the rules of UDDI v3. It finds nothing in a registry that lacks them. */
  findBusinessInV3?(request: FindBusiness): Promise<BusinessList>;
  findService(request: FindService): Promise<ServiceList>;
  findTModel(request: FindTModel): Promise<TModelList>;
  getBusinessDetail(keys: string[]): Promise<BusinessEntity[]>;
  getServiceDetail(keys: string[]): Promise<BusinessService[]>;
  getTModelDetail(keys: string[]): Promise<TModel[]>;
  saveBusiness(businesses: BusinessEntity[]): Promise<BusinessEntity[]>;
  saveService(services: BusinessService[]): Promise<BusinessService[]>;
  saveTModel(tModels: TModel[]): Promise<TModel[]>;
  deleteTModel(keys: string[]): Promise<unknown>;
}

export interface WsdlEntry {
  /** A transport, a portType and a binding are tModels, and a port is a bindingTemplate. */
  kind: 'business' | 'transport' | 'portType' | 'binding' | 'service' | 'port';
  name: string;
  /** Empty for what a dry run would create. */
  key: string;
  /** Its key in UDDI v3, if that is a named one. */
  v3Key?: string;
  /** `reused` is another publisher's tModel, referred to as it is. */
  outcome: 'created' | 'updated' | 'unchanged' | 'reused' | 'removed';
  /** A port's address. */
  accessPoint?: string;
}

/** The same calls as own properties, so that some can be replaced. */
export function forwardedTo(target: WsdlTarget): WsdlTarget {
  return {
    getRegisteredInfo: () => target.getRegisteredInfo(),
    getQuota: () => target.getQuota(),
    findBusiness: (request) => target.findBusiness(request),
    findService: (request) => target.findService(request),
    findTModel: (request) => target.findTModel(request),
    getBusinessDetail: (keys) => target.getBusinessDetail(keys),
    getServiceDetail: (keys) => target.getServiceDetail(keys),
    getTModelDetail: (keys) => target.getTModelDetail(keys),
    saveBusiness: (businesses) => target.saveBusiness(businesses),
    saveService: (services) => target.saveService(services),
    saveTModel: (tModels) => target.saveTModel(tModels),
    deleteTModel: (keys) => target.deleteTModel(keys),
  };
}

/** The same registry, where a save only echoes what it is given. */
export function withoutSaving(target: WsdlTarget): WsdlTarget {
  const echo = <T>(entities: T[]): Promise<T[]> => Promise.resolve(entities);
  return { ...forwardedTo(target), saveBusiness: echo, saveService: echo, saveTModel: echo, deleteTModel: echo };
}

/** Compares as the wire does: neither the order of properties nor undefined ones count. */
export function isUnchanged<T>(published: T, merged: T): boolean {
  const sorted = (_key: string, value: unknown): unknown =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return JSON.stringify(published, sorted) === JSON.stringify(merged, sorted);
}
