/** Entities as callers write them: empty lists and keys left out, and a string for a name. Every entity is a draft too. */
import type * as Model from './entities.js';

export type OneOrMany<T> = T | readonly T[];
export type Text = string | Model.LocalText;

export interface Named {
  /** Short for `names: [name]`, which it outranks. */
  name?: Text;
  names?: readonly Text[];
}

export interface Described {
  /** Short for `descriptions: [description]`, which it outranks. */
  description?: Text;
  descriptions?: readonly Text[];
}

/** `T` with every property optional, and those of `Changes` in place of their namesakes. */
type Draft<T, Changes> = Partial<Omit<T, keyof Changes>> & Changes;

export type OverviewDocDraft = Draft<Model.OverviewDoc, Described>;
export type InstanceDetailsDraft = Draft<Model.InstanceDetails, Described & { overviewDoc?: OverviewDocDraft }>;
export type TModelInstanceInfoDraft = Described & { tModelKey: string; instanceDetails?: InstanceDetailsDraft };
export type AddressDraft = Draft<Model.Address, { addressLines?: readonly (string | Model.AddressLine)[] }>;

export type ContactDraft = Draft<
  Model.Contact,
  Described & {
    personName: string;
    phones?: readonly (string | Model.ContactPoint)[];
    emails?: readonly (string | Model.ContactPoint)[];
    addresses?: readonly AddressDraft[];
  }
>;

export type BindingDraft = Draft<
  Model.BindingTemplate,
  Described & {
    /** A string takes its URLType from its scheme. */
    accessPoint?: string | Model.AccessPoint;
    /** A string is a tModelKey. */
    tModelInstanceInfos?: readonly (string | TModelInstanceInfoDraft)[];
  }
>;

export type ServiceDraft = Draft<
  Model.BusinessService,
  Named & Described & { bindingTemplates?: readonly BindingDraft[] }
>;

export type BusinessDraft = Draft<
  Model.BusinessEntity,
  Named & Described & { contacts?: readonly ContactDraft[]; businessServices?: readonly ServiceDraft[] }
>;

export type TModelDraft = Draft<Model.TModel, Described & { name: Text; overviewDoc?: OverviewDocDraft }>;

function isList<T>(items: OneOrMany<T>): items is readonly T[] {
  return Array.isArray(items);
}

export function listOf<T>(items: OneOrMany<T> | undefined): T[] {
  if (items === undefined) return [];
  return isList(items) ? [...items] : [items];
}

export function valued<T extends { value: string }>(item: string | T): T | { value: string } {
  return typeof item === 'string' ? { value: item } : item;
}

export function namesOf({ name, names }: Named): Model.LocalText[] {
  return listOf(name ?? names).map(valued);
}

export function descriptionsOf({ description, descriptions }: Described): Model.LocalText[] {
  return listOf(description ?? descriptions).map(valued);
}

const URL_TYPE_OF_SCHEME = new Map<string, Model.URLType>([
  ['http', 'http'],
  ['https', 'https'],
  ['ftp', 'ftp'],
  ['mailto', 'mailto'],
  ['fax', 'fax'],
  ['tel', 'phone'],
]);

export function accessPointAt(address: string): Model.AccessPoint {
  const scheme = /^\s*(\w+):/.exec(address)?.[1] ?? '';
  return { URLType: URL_TYPE_OF_SCHEME.get(scheme.toLowerCase()) ?? 'other', value: address };
}

function overviewDocOf(draft: OverviewDocDraft | undefined): Model.OverviewDoc | undefined {
  return draft && { descriptions: descriptionsOf(draft), overviewURL: draft.overviewURL };
}

function instanceInfoOf(given: string | TModelInstanceInfoDraft): Model.TModelInstanceInfo {
  const draft = typeof given === 'string' ? { tModelKey: given } : given;
  const details = draft.instanceDetails;
  return {
    tModelKey: draft.tModelKey,
    descriptions: descriptionsOf(draft),
    instanceDetails: details && {
      descriptions: descriptionsOf(details),
      overviewDoc: overviewDocOf(details.overviewDoc),
      instanceParms: details.instanceParms,
    },
  };
}

function contactOf(draft: ContactDraft): Model.Contact {
  return {
    useType: draft.useType,
    descriptions: descriptionsOf(draft),
    personName: draft.personName,
    phones: listOf(draft.phones).map(valued),
    emails: listOf(draft.emails).map(valued),
    addresses: listOf(draft.addresses).map((one) => ({ ...one, addressLines: listOf(one.addressLines).map(valued) })),
  };
}

export function bindingOf(draft: BindingDraft): Model.BindingTemplate {
  const { accessPoint } = draft;
  return {
    serviceKey: draft.serviceKey ?? '',
    bindingKey: draft.bindingKey ?? '',
    descriptions: descriptionsOf(draft),
    accessPoint: typeof accessPoint === 'string' ? accessPointAt(accessPoint) : accessPoint,
    hostingRedirector: draft.hostingRedirector,
    tModelInstanceInfos: listOf(draft.tModelInstanceInfos).map(instanceInfoOf),
  };
}

export function serviceOf(draft: ServiceDraft): Model.BusinessService {
  return {
    serviceKey: draft.serviceKey ?? '',
    businessKey: draft.businessKey ?? '',
    names: namesOf(draft),
    descriptions: descriptionsOf(draft),
    bindingTemplates: listOf(draft.bindingTemplates).map(bindingOf),
    categoryBag: listOf(draft.categoryBag),
  };
}

export function businessOf(draft: BusinessDraft): Model.BusinessEntity {
  return {
    businessKey: draft.businessKey ?? '',
    discoveryURLs: listOf(draft.discoveryURLs),
    names: namesOf(draft),
    descriptions: descriptionsOf(draft),
    contacts: listOf(draft.contacts).map(contactOf),
    businessServices: listOf(draft.businessServices).map(serviceOf),
    identifierBag: listOf(draft.identifierBag),
    categoryBag: listOf(draft.categoryBag),
  };
}

export function tModelOf(draft: TModelDraft): Model.TModel {
  return {
    tModelKey: draft.tModelKey ?? '',
    name: valued(draft.name),
    descriptions: descriptionsOf(draft),
    overviewDoc: overviewDocOf(draft.overviewDoc),
    identifierBag: listOf(draft.identifierBag),
    categoryBag: listOf(draft.categoryBag),
  };
}
