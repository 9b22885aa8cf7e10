import type { Registry } from '../context/registry.js';
import { UddiError } from '../model/errors.js';
import type { ByTModel, FindTModel, TModelList } from '../model/messages.js';
import type { Groups, Search } from '../model/search.js';
import { findTModels } from '../store/search/find.js';
import { Qualifiers } from './qualifiers.js';
import { checkBagSizes, judged, LARGEST_BAG, paged, runFind, searchOf, type Paged, type Paging } from './search.js';

export function tModelSearchOf(registry: Registry, request: FindTModel & Paging): Search {
  const names = request.name ? [request.name] : [];
  const qualifiers = new Qualifiers(registry.conventions, request.findQualifiers, 'tModel');
  return judged(registry, searchOf(registry, { ...request, names }, qualifiers));
}

export async function findTModel(registry: Registry, request: FindTModel & Paging): Promise<TModelList & Paged> {
  const search = tModelSearchOf(registry, request);
  const page = await runFind(registry, search, () => findTModels(registry.inquiryDb, registry.room, search));
  return { tModelInfos: page.items, ...paged(page, search) };
}

/** The tModelBag, with all that a nested find_tModel finds. If that leaves it empty, nothing can match. */
export async function fingerprintOf(
  registry: Registry,
  request: ByTModel,
  qualifiers: Qualifiers,
): Promise<Groups<string>> {
  const { tModelBag, findTModel: nested } = request;
  checkBagSizes({ tModelBag });
  if (!nested) return qualifiers.fingerprint(tModelBag);
  const whole = { ...nested, listHead: undefined, maxRows: undefined };
  const { tModelInfos, listDescription } = await findTModel({ ...registry, maxRows: LARGEST_BAG }, whole);
  const count = listDescription?.actualCount ?? 0;
  if (count > tModelInfos.length) {
    const message = `The nested find_tModel finds ${count} tModels; it may find at most ${LARGEST_BAG}.`;
    throw new UddiError('E_resultSetTooLarge', message);
  }
  const keys = [...tModelBag, ...tModelInfos.map(({ tModelKey }) => tModelKey)];
  return keys.length > 0 ? qualifiers.fingerprint(keys) : [[]];
}
