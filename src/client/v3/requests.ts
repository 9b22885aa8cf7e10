/** From the public drafts and queries to the model. Absent attributes stay absent, since a signature may cover them. */
import { descriptionsOf, listOf, namesOf, valued } from '../../model/drafts.js';
import type * as Model from '../../model/entities.js';
import type * as Message from '../../model/messages.js';
import { documentedBy, namedAs } from '../../model/v3-parts.js';
import type * as V3 from '../v3-types/index.js';

function typed(given: string | V3.TypedValue): V3.TypedValue {
  return valued(given);
}

function categoriesOf(draft: Pick<V3.TModelQuery, 'categoryBag' | 'categoryGroups'>): Model.Categorised {
  return { categoryBag: listOf(draft.categoryBag), categoryGroups: listOf(draft.categoryGroups) };
}

function discoveryUrlOf(given: string | V3.TypedValue): Model.DiscoveryURL {
  const { useType, value } = typed(given);
  return useType === undefined ? { useType: '', withoutUseType: true, value } : { useType, value };
}

function overviewDocOf(given: string | V3.OverviewDocDraft): Model.OverviewDoc {
  const draft = typeof given === 'string' ? { overviewURL: given } : given;
  const url = draft.overviewURL === undefined ? undefined : typed(draft.overviewURL);
  return { descriptions: descriptionsOf(draft), overviewURL: url?.value, useType: url?.useType };
}

function instanceInfoOf(given: string | V3.TModelInstanceInfoDraft): Model.TModelInstanceInfo {
  const draft = typeof given === 'string' ? { tModelKey: given } : given;
  const details = draft.instanceDetails;
  return {
    tModelKey: draft.tModelKey,
    descriptions: descriptionsOf(draft),
    instanceDetails: details && {
      descriptions: descriptionsOf(details),
      ...documentedBy(listOf(details.overviewDocs).map(overviewDocOf)),
      instanceParms: details.instanceParms,
    },
  };
}

function contactOf(draft: V3.ContactDraft): Model.Contact {
  return {
    useType: draft.useType,
    descriptions: descriptionsOf(draft),
    ...namedAs(listOf(draft.personNames).map(valued)),
    phones: listOf(draft.phones).map(typed),
    emails: listOf(draft.emails).map(typed),
    addresses: listOf(draft.addresses).map((one) => ({ ...one, addressLines: listOf(one.addressLines).map(valued) })),
  };
}

/** In the model, undefined stands for endPoint and null for none. */
function accessPointOf(given: string | V3.TypedValue): Model.AccessPoint {
  if (typeof given === 'string') return { URLType: 'other', value: given };
  return {
    URLType: 'other',
    useType: given.useType === 'endPoint' ? undefined : (given.useType ?? null),
    value: given.value,
  };
}

export function bindingOf(draft: V3.BindingDraft): Model.BindingTemplate {
  return {
    bindingKey: draft.bindingKey ?? '',
    serviceKey: draft.serviceKey ?? '',
    descriptions: descriptionsOf(draft),
    accessPoint: draft.accessPoint === undefined ? undefined : accessPointOf(draft.accessPoint),
    hostingRedirector: draft.hostingRedirector,
    tModelInstanceInfos: listOf(draft.tModelInstanceInfos).map(instanceInfoOf),
    ...categoriesOf(draft),
    signatures: draft.signatures,
  };
}

export function serviceOf(draft: V3.ServiceDraft): Model.BusinessService {
  return {
    serviceKey: draft.serviceKey ?? '',
    businessKey: draft.businessKey ?? '',
    names: namesOf(draft),
    descriptions: descriptionsOf(draft),
    bindingTemplates: listOf(draft.bindingTemplates).map(bindingOf),
    ...categoriesOf(draft),
    signatures: draft.signatures,
  };
}

export function businessOf(draft: V3.BusinessDraft): Model.BusinessEntity {
  return {
    businessKey: draft.businessKey ?? '',
    discoveryURLs: listOf(draft.discoveryURLs).map(discoveryUrlOf),
    names: namesOf(draft),
    descriptions: descriptionsOf(draft),
    contacts: listOf(draft.contacts).map(contactOf),
    businessServices: listOf(draft.businessServices).map(serviceOf),
    identifierBag: listOf(draft.identifierBag),
    ...categoriesOf(draft),
    signatures: draft.signatures,
  };
}

export function tModelOf(draft: V3.TModelDraft): Model.TModel {
  return {
    tModelKey: draft.tModelKey ?? '',
    // A save brings a hidden one back, and `false` may be signed.
    deleted: draft.deleted ? undefined : draft.deleted,
    name: valued(draft.name),
    descriptions: descriptionsOf(draft),
    ...documentedBy(listOf(draft.overviewDocs).map(overviewDocOf)),
    identifierBag: listOf(draft.identifierBag),
    ...categoriesOf(draft),
    signatures: draft.signatures,
  };
}

function findOf({ findQualifiers, maxRows, listHead }: V3.Query): Message.Find {
  return { findQualifiers: listOf(findQualifiers), maxRows, listHead };
}

export function findTModelOf(query: V3.TModelQuery): Message.FindTModel {
  return {
    ...findOf(query),
    name: query.name === undefined ? undefined : valued(query.name),
    identifierBag: listOf(query.identifierBag),
    ...categoriesOf(query),
  };
}

function byContent(query: Omit<V3.BindingQuery, 'serviceKey'>): Message.Find & Message.ByCategory & Message.ByTModel {
  return {
    ...findOf(query),
    ...categoriesOf(query),
    tModelBag: listOf(query.tModelBag),
    findTModel: query.findTModel && findTModelOf(query.findTModel),
  };
}

export function findBindingOf(query: V3.BindingQuery): Message.FindBinding {
  return { ...byContent(query), serviceKey: query.serviceKey ?? '' };
}

export function findServiceOf(query: V3.ServiceQuery): Message.FindService {
  return { ...byContent(query), businessKey: query.businessKey ?? '', names: namesOf(query) };
}

export function findRelatedBusinessesOf(query: V3.RelatedBusinessesQuery): Message.FindRelatedBusinesses {
  const [given, second] = (['businessKey', 'fromKey', 'toKey'] as const).filter((name) => query[name] !== undefined);
  if (!given || second) throw new TypeError('Give exactly one of businessKey, fromKey and toKey.');
  const role = given === 'businessKey' ? undefined : given;
  return { ...findOf(query), businessKey: query[given] ?? '', role, keyedReference: query.keyedReference };
}

export function findBusinessOf(query: V3.BusinessQuery): Message.FindBusiness {
  return {
    ...byContent(query),
    names: namesOf(query),
    identifierBag: listOf(query.identifierBag),
    discoveryURLs: listOf(query.discoveryURLs).map(discoveryUrlOf),
    findRelatedBusinesses: query.findRelatedBusinesses && findRelatedBusinessesOf(query.findRelatedBusinesses),
  };
}
