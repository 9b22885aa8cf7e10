/** Brings a published entity up to date. What the WSDL does not speak of stays as the publisher left it. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import type {
  BindingTemplate,
  BusinessService,
  KeyedReference,
  LocalText,
  TModel,
  TModelInstanceInfo,
} from '../model/entities.js';
import { comparable } from '../model/search.js';
import { tryKey } from '../model/keys.js';
import { sameKey } from '../model/given-keys.js';
import { isMapped } from './mapping.js';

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

/** WSDL documentation has no language, so it replaces only the description that has none. */
function descriptions(published: LocalText[], [documentation]: LocalText[]): LocalText[] {
  if (!documentation || published.some(({ value }) => value === documentation.value)) return published;
  return [documentation, ...published.filter(({ lang }) => lang !== undefined)];
}

export function mergedTModel(published: TModel, wanted: TModel): TModel {
  const overviewURL = wanted.overviewDoc?.overviewURL;
  return {
    ...published,
    descriptions: descriptions(published.descriptions, wanted.descriptions),
    overviewDoc: overviewURL ? { descriptions: [], ...published.overviewDoc, overviewURL } : published.overviewDoc,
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
  const mapped = wanted.tModelInstanceInfos.map((info) => {
    const earlier = infoIn(published, info.tModelKey);
    return earlier && earlier.instanceDetails?.instanceParms === info.instanceDetails?.instanceParms ? earlier : info;
  });
  const added = published.tModelInstanceInfos.filter(
    ({ tModelKey }) => !infoIn(wanted, tModelKey) && !isFromWsdl(tModelKey),
  );
  return {
    ...published,
    descriptions: descriptions(published.descriptions, wanted.descriptions),
    accessPoint: wanted.accessPoint,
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
