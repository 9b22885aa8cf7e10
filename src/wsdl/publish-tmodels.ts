/** Finds, updates or creates the tModel of a portType, a binding or a transport. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { isContractUrl } from '../model/contracts.js';
import type { TModel } from '../model/entities.js';
import { quote } from '../model/errors.js';
import type { RegisteredInfo, ServiceInfo, TModelInfo } from '../model/messages.js';
import { sameKey } from '../model/given-keys.js';
import { findServiceOf, findTModelOf } from '../model/queries.js';
import { categoryValue, hasCategory, mergedTModel, sameCategories, sameIdentity, unsigned } from './merge.js';
import { sourceOf, withCopy } from './overview.js';
import { isToolkitNamespace, type Published } from './recognise.js';
import { isUnchanged, type WsdlEntry, type WsdlTarget } from './target.js';

/** What a publisher has before a WSDL is published. */
export interface Holdings extends RegisteredInfo {
  /** The services that the WSDL updates. Undefined for a WSDL of interfaces alone. */
  updating: Published[] | undefined;
  replace: readonly string[];
}

export interface Placed extends Pick<WsdlEntry, 'key' | 'outcome'> {
  warning?: string;
  /** What an update replaced. */
  before?: TModel;
  /** Whether finds list it now, and did not before. */
  appeared?: boolean;
}

function among(infos: TModelInfo[], tModel: TModelInfo): boolean {
  return infos.some(({ tModelKey }) => sameKey(tModelKey, tModel.tModelKey));
}

function isVague(tModel: TModel): boolean {
  const isDefinition = categoryValue(tModel, CANONICAL.wsdlTypes) !== undefined;
  return isDefinition && isToolkitNamespace(categoryValue(tModel, CANONICAL.xmlNamespace));
}

function isShareable(theirs: TModel, wanted: TModel): boolean {
  if (!sameCategories(theirs, wanted)) return false;
  return !isVague(wanted) || (sourceOf(wanted) !== undefined && sourceOf(wanted) === sourceOf(theirs));
}

/** A service of the publisher's that implements the tModel, and is not this WSDL's. */
async function otherUser(target: WsdlTarget, holdings: Holdings, tModel: TModel): Promise<ServiceInfo | undefined> {
  const { businessInfos, updating = [] } = holdings;
  const usersIn = (businessKey: string): ReturnType<WsdlTarget['findService']> =>
    target.findService(findServiceOf({ businessKey, tModelBag: [tModel.tModelKey] }));
  const { serviceInfos, truncated } = await usersIn('');
  if (truncated) {
    for (const { businessKey } of businessInfos) serviceInfos.push(...(await usersIn(businessKey)).serviceInfos);
  }
  return serviceInfos.find(
    (user) =>
      businessInfos.some(({ businessKey }) => sameKey(businessKey, user.businessKey)) &&
      !updating.some(({ service }) => sameKey(service.serviceKey, user.serviceKey)),
  );
}

/** Which of the publisher's namesakes stands for this definition. */
async function ownTModel(
  target: WsdlTarget,
  holdings: Holdings,
  namesakes: TModel[],
  wanted: TModel,
): Promise<TModel | undefined> {
  const { updating } = holdings;
  const url = sourceOf(wanted);
  const used = (updating ?? []).flatMap(({ tModels }) => [...tModels.values()]);
  const own = [...namesakes.filter((one) => among(used, one)), ...namesakes.filter((one) => !among(used, one))];
  const atUrl = own.find((one) => url !== undefined && sourceOf(one) === url);
  if (atUrl || !isVague(wanted)) return atUrl ?? own[0];

  const portTypeOf = (tModel: TModel): string => categoryValue(tModel, CANONICAL.portTypeReference) ?? '';
  for (const one of own) {
    const agrees = sameKey(portTypeOf(one), portTypeOf(wanted));
    if (url === undefined && agrees && (!updating || among(used, one))) return one;
    // No port refers to it, but it came from the same document as those that one does.
    const isSibling = agrees && [undefined, ...used.map(sourceOf)].includes(sourceOf(one));
    if ((isSibling || among(used, one)) && !(await otherUser(target, holdings, one))) return one;
  }
  return undefined;
}

/** An interface that several services share keeps its URL, or each publishing would take it from the others. */
async function repointingWarning(
  target: WsdlTarget,
  holdings: Holdings,
  mine: TModel,
  wanted: TModel,
): Promise<string | undefined> {
  const [from, to] = [sourceOf(mine), sourceOf(wanted)];
  if (!holdings.updating || from === undefined || to === undefined || from === to) return undefined;
  const user = await otherUser(target, holdings, mine);
  return (
    user &&
    `The tModel ${mine.name.value} keeps the URL ${quote(from)}, since your service ${user.serviceKey} implements it too. ` +
      `To change it for both, name it as one to replace (--replace ${mine.tModelKey}).`
  );
}

/** `copyUrlOf` gives the address of a tModel's stored WSDL, if that is to be its overviewURL. */
export async function publishTModel(
  target: WsdlTarget,
  holdings: Holdings,
  wanted: TModel,
  copyUrlOf?: (key: string) => string,
): Promise<Placed> {
  const name = wanted.name.value;
  // The first categories say what it is. The others are what an update may change.
  const identity = wanted.categoryBag.filter(
    ({ tModelKey }, index) => index === 0 || tModelKey === CANONICAL.xmlNamespace,
  );
  const findQualifiers = ['exactNameMatch', 'caseSensitiveMatch'];
  const { tModelInfos } = await target.findTModel(findTModelOf({ name, categoryBag: identity, findQualifiers }));
  const own = holdings.tModelInfos.filter((info) => info.name.value === name);
  const keys = [...tModelInfos, ...own.filter((info) => !among(tModelInfos, info))].map(({ tModelKey }) => tModelKey);
  const candidates = (keys.length === 0 ? [] : await target.getTModelDetail(keys)).filter(
    (one) => sameIdentity(one, wanted) && identity.every((category) => hasCategory(one, category)),
  );
  const save = async (tModel: TModel): Promise<string> => (await target.saveTModel([tModel]))[0]?.tModelKey ?? '';

  const namesakes = candidates.filter((one) => among(own, one));
  const named = namesakes.find(({ tModelKey }) => holdings.replace.some((key) => sameKey(key, tModelKey)));
  const mine = named ?? (await ownTModel(target, holdings, namesakes, wanted));
  const isListed = mine !== undefined && among(tModelInfos, mine);
  const theirs = isListed || named ? undefined : candidates.find((one) => !among(own, one) && isShareable(one, wanted));
  if (theirs) return { key: theirs.tModelKey, outcome: 'reused' };
  if (!mine) {
    // With a service, the publisher has already had to say whether it moved.
    const other = holdings.updating ? undefined : namesakes.find((one) => among(tModelInfos, one));
    const warning =
      other &&
      `The tModel ${name} is new, beside yours from another document. If that document has moved, name its tModel as one to replace (--replace ${other.tModelKey}).`;
    const key = await save(wanted);
    // The address holds the key, which only a save can give.
    if (copyUrlOf && key !== '') await save(withCopy({ ...wanted, tModelKey: key }, undefined, copyUrlOf(key)));
    return { key, outcome: 'created', appeared: true, warning };
  }

  const warning = named ? undefined : await repointingWarning(target, holdings, mine, wanted);
  // Going back to a stored version is no reason to forget where the WSDL is at home.
  const isStoredCopy = copyUrlOf !== undefined && isContractUrl(wanted.overviewDoc?.overviewURL ?? '');
  const updated = mergedTModel(
    mine,
    warning === undefined && !isStoredCopy ? wanted : { ...wanted, overviewDoc: undefined },
  );
  const merged = copyUrlOf ? withCopy(updated, mine, copyUrlOf(mine.tModelKey)) : updated;
  if (isListed && isUnchanged(mine, merged)) return { key: mine.tModelKey, outcome: 'unchanged', warning };
  // One that no find lists was hidden, and saving it brings it back.
  return { key: await save(unsigned(merged)), outcome: 'updated', before: mine, appeared: !isListed, warning };
}
