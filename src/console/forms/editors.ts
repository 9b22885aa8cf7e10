/** What differs between editing one kind of entity and another. */
import type { EntityKind, EntityTypes } from '../../model/entities.js';
import { saveBinding, saveBusiness, saveService, saveTModel, type SaveOptions } from '../../publish/save.js';
import type { Actor } from '../../context/registry.js';
import type { Control } from './controls.js';
import type { Draft } from './draft.js';
import { bindingForm, businessForm, serviceForm, tModelForm } from './structures.js';

export interface Editor<T> {
  form: Control<T>;
  parentKind?: EntityKind;
  /** Marks what is wrong with the fields taken together. */
  check(value: T, draft: Draft): void;
  /** `parentKey` is empty unless the entity is new. Returns its key. */
  save(actor: Actor, value: T, parentKey: string, options: SaveOptions): Promise<string | undefined>;
}

function requireName({ names }: EntityTypes['business' | 'service'], draft: Draft): void {
  if (names.length === 0) draft.problems.set(`names.${draft.rows('names')[0] ?? 'new1'}.value`, 'Fill in this field.');
}

export const EDITORS: { [K in EntityKind]: Editor<EntityTypes[K]> } = {
  business: {
    form: businessForm,
    check: requireName,
    save: async (actor, value, _parentKey, options) =>
      (await saveBusiness(actor, { businessEntities: [value] }, options)).businessEntities[0]?.businessKey,
  },
  service: {
    form: serviceForm,
    parentKind: 'business',
    // UDDI lets a service go without a name, so one that was saved so can still be edited.
    check: (value, draft) => value.serviceKey === '' && requireName(value, draft),
    async save(actor, value, parentKey, options) {
      const businessServices = [{ ...value, businessKey: value.businessKey || parentKey }];
      return (await saveService(actor, { businessServices }, options)).businessServices[0]?.serviceKey;
    },
  },
  binding: {
    form: bindingForm,
    parentKind: 'service',
    check({ accessPoint, hostingRedirector }, draft) {
      if (!accessPoint && !hostingRedirector) draft.problems.set('accessPoint.value', 'Fill in this field.');
      if (accessPoint && hostingRedirector) {
        draft.problems.set('hostingRedirector.bindingKey', 'A binding has an address or a redirect, not both.');
      }
    },
    async save(actor, value, parentKey, options) {
      const bindingTemplates = [{ ...value, serviceKey: value.serviceKey || parentKey }];
      return (await saveBinding(actor, { bindingTemplates }, options)).bindingTemplates[0]?.bindingKey;
    },
  },
  tModel: {
    form: tModelForm,
    check: () => undefined,
    save: async (actor, value, _parentKey, options) =>
      (await saveTModel(actor, { tModels: [value] }, options)).tModels[0]?.tModelKey,
  },
};
