/** Works out the businessService of a WSDL service, with a bindingTemplate for each port. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import { accessPointAt } from '../model/drafts.js';
import type { BindingTemplate, BusinessService, TModel } from '../model/entities.js';
import { businessService, TRANSPORT } from './mapping.js';
import { categoryValue, hasCategory, mergedBinding, mergedService, unsigned } from './merge.js';
import type { PlannedService } from './plan.js';
import type { Published } from './recognise.js';
import { isUnchanged, type WsdlEntry } from './target.js';

interface Port {
  /** Undefined for a binding that the publisher added, which stands for no port. */
  name: string | undefined;
  binding: BindingTemplate;
  outcome?: WsdlEntry['outcome'];
}

export interface ServiceChange extends Pick<WsdlEntry, 'name' | 'outcome'> {
  before: BusinessService | undefined;
  after: BusinessService;
  ports: Port[];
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
      // Whatever v3 saves has the URLType `other`, so the address must agree.
      const { URLType, value = '' } = binding.accessPoint ?? {};
      return URLType === 'other' && accessPointAt(value).URLType === 'other' && hasCategory(tModel, TRANSPORT);
    });
    return { name, binding: merged, outcome: isUnchanged(binding, merged) ? 'unchanged' : 'updated' };
  });
  return [...ports, ...[...unplaced].map(([name, binding]): Port => ({ name, binding, outcome: 'created' }))];
}

/** `templates` holds what each port should be, by its name. */
export function serviceChange(
  businessKey: string,
  planned: PlannedService,
  templates: Map<string, BindingTemplate>,
  published: Published | undefined,
): ServiceChange {
  const { service: before, tModels = new Map<string, TModel>() } = published ?? {};
  const ports = reconciled(before?.bindingTemplates ?? [], templates, planned.skippedPorts, tModels);
  const bindingTemplates = ports.flatMap(({ outcome, binding }) =>
    outcome === 'removed' ? [] : outcome === 'updated' ? unsigned(binding) : binding,
  );
  const wanted = { ...businessService(planned), businessKey, bindingTemplates };
  const after = before ? mergedService(before, wanted) : wanted;
  const outcome = !before ? 'created' : isUnchanged(before, after) ? 'unchanged' : 'updated';
  return { name: planned.name, outcome, before, after: outcome === 'updated' ? unsigned(after) : after, ports };
}

export function entriesOf({ name, outcome, ports }: ServiceChange, saved: BusinessService): WsdlEntry[] {
  // Not every registry keeps bindings in order, so a new one is found again by its port's name.
  const newKeyOf = (name: string): string | undefined =>
    saved.bindingTemplates.find((one) =>
      one.tModelInstanceInfos.some((info) => info.instanceDetails?.instanceParms === name),
    )?.bindingKey;
  return [
    { kind: 'service', name, key: saved.serviceKey, outcome },
    ...ports.flatMap(({ name = '', binding, outcome }): WsdlEntry[] => {
      const key = binding.bindingKey || (newKeyOf(name) ?? '');
      return outcome ? [{ kind: 'port', name, key, outcome, accessPoint: binding.accessPoint?.value }] : [];
    }),
  ];
}
