/** Finds, updates or creates the tModel of a portType, a binding or a transport. */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { TModel } from '../../model/entities.js';
import type { TModelInfo } from '../../model/messages.js';
import { sameKey } from '../keys.js';
import { findTModelOf } from '../queries.js';
import { categoryValue, hasCategory, mergedTModel, sameCategories, sameIdentity } from './merge.js';
import { isUnchanged, type WsdlEntry, type WsdlTarget } from './target.js';

type Placed = Pick<WsdlEntry, 'key' | 'outcome'>;

/** Toolkits put unrelated services in tempuri.org, so there a name alone proves nothing. */
function isShareable(theirs: TModel, wanted: TModel): boolean {
  if (!sameCategories(theirs, wanted)) return false;
  if (categoryValue(wanted, CANONICAL.wsdlTypes) === undefined) return true;
  const namespace = categoryValue(wanted, CANONICAL.xmlNamespace);
  if (namespace !== undefined && !/^https?:\/\/(www\.)?tempuri\.org\/?$/i.test(namespace)) return true;
  const url = wanted.overviewDoc?.overviewURL;
  return url !== undefined && url === theirs.overviewDoc?.overviewURL;
}

export async function publishTModel(target: WsdlTarget, owned: TModelInfo[], wanted: TModel): Promise<Placed> {
  const name = wanted.name.value;
  // The first categories say what it is. The others are what an update may change.
  const identity = wanted.categoryBag.filter(
    ({ tModelKey }, index) => index === 0 || tModelKey === CANONICAL.xmlNamespace,
  );
  const findQualifiers = ['exactNameMatch', 'caseSensitiveMatch'];
  const { tModelInfos } = await target.findTModel(findTModelOf({ name, categoryBag: identity, findQualifiers }));
  const own = owned.filter((info) => info.name.value === name);
  const among = (infos: TModelInfo[], tModel: TModelInfo): boolean =>
    infos.some(({ tModelKey }) => sameKey(tModelKey, tModel.tModelKey));

  const keys = [...tModelInfos, ...own.filter((info) => !among(tModelInfos, info))].map(({ tModelKey }) => tModelKey);
  const candidates = (keys.length === 0 ? [] : await target.getTModelDetail(keys)).filter(
    (one) => sameIdentity(one, wanted) && identity.every((category) => hasCategory(one, category)),
  );
  const save = async (tModel: TModel, outcome: Placed['outcome']): Promise<Placed> => {
    const [saved] = await target.saveTModel([tModel]);
    return { key: saved?.tModelKey ?? '', outcome };
  };

  const mine = candidates.find((one) => among(own, one));
  const isListed = mine !== undefined && among(tModelInfos, mine);
  const theirs = isListed ? undefined : candidates.find((one) => !among(own, one) && isShareable(one, wanted));
  if (theirs) return { key: theirs.tModelKey, outcome: 'reused' };
  if (!mine) return save(wanted, 'created');
  // One that no find lists was hidden, and saving it brings it back.
  const merged = mergedTModel(mine, wanted);
  return isListed && isUnchanged(mine, merged)
    ? { key: mine.tModelKey, outcome: 'unchanged' }
    : save(merged, 'updated');
}
