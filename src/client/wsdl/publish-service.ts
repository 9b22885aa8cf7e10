/** Creates or updates the businessService of a WSDL service, with a bindingTemplate for each port. */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { BindingTemplate, BusinessService, TModel } from '../../model/entities.js';
import { sameKey } from '../keys.js';
import { findServiceOf } from '../queries.js';
import { isRefusal } from '../session.js';
import { businessService, TRANSPORT } from './mapping.js';
import { categoryValue, hasCategory, mergedBinding, mergedService, sameIdentity } from './merge.js';
import type { PlannedService } from './plan.js';
import { isUnchanged, type WsdlEntry, type WsdlTarget } from './target.js';

interface Port {
  /** Undefined for a binding that the publisher added, which stands for no port. */
  name: string | undefined;
  binding: BindingTemplate;
  outcome?: WsdlEntry['outcome'];
}

async function findPublished(target: WsdlTarget, wanted: BusinessService): Promise<BusinessService | undefined> {
  const { businessKey, categoryBag } = wanted;
  if (businessKey === '') return undefined;
  const { serviceInfos } = await target.findService(findServiceOf({ businessKey, categoryBag }));
  if (serviceInfos.length === 0) return undefined;
  const services = await target.getServiceDetail(serviceInfos.map(({ serviceKey }) => serviceKey));
  // A projection is another business's service.
  return services.find((one) => sameKey(one.businessKey, businessKey) && sameIdentity(one, wanted));
}

/** By key in lower case. Each is asked for alone, since one that was destroyed would fail the whole call. */
async function tModelsOf(target: WsdlTarget, bindings: BindingTemplate[]): Promise<Map<string, TModel>> {
  const tModels = new Map<string, TModel>();
  for (const key of new Set(bindings.flatMap((one) => one.tModelInstanceInfos.map(({ tModelKey }) => tModelKey)))) {
    try {
      for (const tModel of await target.getTModelDetail([key])) tModels.set(key.toLowerCase(), tModel);
    } catch (error) {
      if (!isRefusal(error, 'E_invalidKeyPassed')) throw error;
    }
  }
  return tModels;
}

/** Published bindings keep their order and keys, and new ports go last. */
function reconciled(
  published: BindingTemplate[],
  wanted: Map<string, BindingTemplate>,
  skippedPorts: string[],
  tModels: Map<string, TModel>,
): Port[] {
  const tModelOf = (key: string): TModel | undefined => tModels.get(key.toLowerCase());
  const typeOf = (key: string): string | undefined =>
    categoryValue(tModelOf(key) ?? { categoryBag: [] }, CANONICAL.wsdlTypes);
  const unplaced = new Map(wanted);

  const ports = published.map((binding): Port => {
    const infos = binding.tModelInstanceInfos;
    const naming = infos.find(({ tModelKey }) => typeOf(tModelKey) === 'binding' || !tModelOf(tModelKey));
    const name = naming?.instanceDetails?.instanceParms;
    if (name === undefined || skippedPorts.includes(name)) return { name, binding };
    if (!wanted.has(name)) return { name, binding, outcome: tModelOf(naming?.tModelKey ?? '') && 'removed' };
    const port = unplaced.get(name);
    // A second binding for one port is a mirror that the publisher added.
    if (!port) return { name, binding };
    unplaced.delete(name);
    const merged = mergedBinding(binding, port, (key) => {
      const tModel = tModelOf(key);
      if (!tModel || typeOf(key) !== undefined) return true;
      return binding.accessPoint?.URLType === 'other' && hasCategory(tModel, TRANSPORT);
    });
    return { name, binding: merged, outcome: isUnchanged(binding, merged) ? 'unchanged' : 'updated' };
  });
  return [...ports, ...[...unplaced].map(([name, binding]): Port => ({ name, binding, outcome: 'created' }))];
}

/** `templates` holds what each port should be, by its name. */
export async function publishService(
  target: WsdlTarget,
  businessKey: string,
  planned: PlannedService,
  templates: Map<string, BindingTemplate>,
): Promise<WsdlEntry[]> {
  const bare = { ...businessService(planned), businessKey };
  const published = await findPublished(target, bare);
  const earlier = published?.bindingTemplates ?? [];
  const ports = reconciled(earlier, templates, planned.skippedPorts, await tModelsOf(target, earlier));
  const kept = ports.filter(({ outcome }) => outcome !== 'removed');

  const wanted = { ...bare, bindingTemplates: kept.map(({ binding }) => binding) };
  const merged = published ? mergedService(published, wanted) : wanted;
  const outcome = !published ? 'created' : isUnchanged(published, merged) ? 'unchanged' : 'updated';
  const [saved = merged] = outcome === 'unchanged' ? [] : await target.saveService([merged]);

  // Not every registry keeps bindings in order, so a new one is found again by its port's name.
  const newKeyOf = (name: string): string | undefined =>
    saved.bindingTemplates.find((one) =>
      one.tModelInstanceInfos.some((info) => info.instanceDetails?.instanceParms === name),
    )?.bindingKey;
  return [
    { kind: 'service', name: planned.name, key: saved.serviceKey, outcome },
    ...ports.flatMap(({ name = '', binding, outcome }): WsdlEntry[] => {
      const key = binding.bindingKey || (newKeyOf(name) ?? '');
      return outcome ? [{ kind: 'port', name, key, outcome, accessPoint: binding.accessPoint?.value }] : [];
    }),
  ];
}
