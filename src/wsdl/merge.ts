/** Brings a published entity up to date. What the WSDL does not speak of stays as the publisher left it. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import type {
  AccessPoint,
  BindingTemplate,
  BusinessService,
  KeyedReference,
  LocalText,
  Signed,
  TModel,
  TModelInstanceInfo,
} from '../model/entities.js';
import { comparable } from '../model/search.js';
import { tryKey } from '../model/keys.js';
import { sameKey } from '../model/given-keys.js';
import { isMapped } from './mapping.js';
import { pointingTo } from './overview.js';

interface Categorized {
  categoryBag: KeyedReference[];
}

export function categoryValue({ categoryBag }: Categorized, set: string): string | undefined {
  return categoryBag.find(({ tModelKey }) => sameKey(tModelKey, set))?.keyValue;
}

export function hasCategory({ categoryBag }: Categorized, wanted: KeyedReference): boolean {
  const idOf = (one: KeyedReference): string =>
    JSON.stringify(comparable({ ...one, tModelKey: tryKey('tModel', one.tModelKey) ?? one.tModelKey }));
  return categoryBag.some((one) => idOf(one) === idOf(wanted));
}

/** Whether the two stand for the same kind of definition in the same namespace, and for services the same name. */
export function sameIdentity(a: Categorized, b: Categorized): boolean {
  const sets = [CANONICAL.wsdlTypes, CANONICAL.xmlNamespace, CANONICAL.xmlLocalName];
  return sets.every((set) => categoryValue(a, set) === categoryValue(b, set));
}

/** Whether the published entity already says all that the WSDL does, and nothing else in its place. */
export function sameCategories(published: Categorized, wanted: Categorized): boolean {
  return (
    wanted.categoryBag.every((one) => hasCategory(published, one)) &&
    published.categoryBag.filter(isMapped).every((one) => hasCategory(wanted, one))
  );
}

function categories(published: Categorized, wanted: Categorized): KeyedReference[] {
  if (sameCategories(published, wanted)) return published.categoryBag;
  return [...wanted.categoryBag, ...published.categoryBag.filter((one) => !isMapped(one))];
}

/** WSDL documentation has no language, so it replaces only the first description that has none. */
function descriptions(published: LocalText[], [documentation]: LocalText[]): LocalText[] {
  if (!documentation || published.some(({ value }) => value === documentation.value)) return published;
  const replaced = published.find(({ lang }) => !lang);
  return [documentation, ...published.filter((one) => one !== replaced)];
}

/** The useTypes which say that the value is not the service's own address. */
const INDIRECT = ['bindingTemplate', 'hostingRedirector', 'wsdlDeployment'];

/** Whatever v3 saves has the URLType `other`, which is no reason to save it again. */
function accessPoint(published: AccessPoint | undefined, wanted: AccessPoint | undefined): AccessPoint | undefined {
  if (!published || !wanted) return wanted;
  if (published.value !== wanted.value && INDIRECT.includes(published.useType ?? '')) return wanted;
  return published.value === wanted.value && published.URLType === 'other' ? published : { ...published, ...wanted };
}

/** The WSDL speaks only of the instanceParms that name a port. */
function instanceInfo(published: TModelInstanceInfo | undefined, wanted: TModelInstanceInfo): TModelInstanceInfo {
  const instanceParms = wanted.instanceDetails?.instanceParms;
  if (!published || instanceParms === undefined) return published ?? wanted;
  return { ...published, instanceDetails: { descriptions: [], ...published.instanceDetails, instanceParms } };
}

/** For what has changed, so that its signatures would only mislead. */
export function unsigned<T extends Signed>(entity: T): T {
  return { ...entity, signatures: undefined };
}

export function mergedTModel(published: TModel, wanted: TModel): TModel {
  const overviewURL = wanted.overviewDoc?.overviewURL;
  return {
    ...published,
    descriptions: descriptions(published.descriptions, wanted.descriptions),
    overviewDoc: overviewURL ? pointingTo(overviewURL, published.overviewDoc) : published.overviewDoc,
    categoryBag: categories(published, wanted),
  };
}

/** `isFromWsdl` knows the tModels that an earlier publishing may have put on the binding. */
export function mergedBinding(
  published: BindingTemplate,
  wanted: BindingTemplate,
  isFromWsdl: (tModelKey: string) => boolean,
): BindingTemplate {
  const infoIn = ({ tModelInstanceInfos }: BindingTemplate, key: string): TModelInstanceInfo | undefined =>
    tModelInstanceInfos.find(({ tModelKey }) => sameKey(tModelKey, key));
  const mapped = wanted.tModelInstanceInfos.map((info) => instanceInfo(infoIn(published, info.tModelKey), info));
  const added = published.tModelInstanceInfos.filter((info) =>
    infoIn(wanted, info.tModelKey) ? info !== infoIn(published, info.tModelKey) : !isFromWsdl(info.tModelKey),
  );
  return {
    ...published,
    descriptions: descriptions(published.descriptions, wanted.descriptions),
    accessPoint: accessPoint(published.accessPoint, wanted.accessPoint),
    hostingRedirector: undefined,
    tModelInstanceInfos: [...mapped, ...added],
  };
}

export function mergedService(published: BusinessService, wanted: BusinessService): BusinessService {
  return {
    ...published,
    descriptions: descriptions(published.descriptions, wanted.descriptions),
    categoryBag: categories(published, wanted),
    bindingTemplates: wanted.bindingTemplates,
  };
}
