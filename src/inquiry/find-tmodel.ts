import type { FindTModel, TModelList } from '../model/messages.js';
import type { Registry } from '../context/registry.js';
import { findTModels } from '../store/search/find.js';
import { Qualifiers } from './qualifiers.js';
import { paged, runFind, searchOf, type Paged, type Paging } from './search.js';

export async function findTModel(registry: Registry, request: FindTModel & Paging): Promise<TModelList & Paged> {
  const names = request.name ? [request.name] : [];
  const search = searchOf(registry, { ...request, names }, new Qualifiers(request.findQualifiers, 'tModel'));
  const page = await runFind(registry, search, 0, () => findTModels(registry.inquiryDb, registry.room, search));
  return { tModelInfos: page.items, ...paged(page) };
}
