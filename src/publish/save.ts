/** The four saves. */
import { getEntities } from '../inquiry/get-detail.js';
import type { Entity, EntityKind, EntityRef, EntityTypes } from '../model/entities.js';
import { keyOf, parentOf, refOf, withDescendants } from '../model/entity-tree.js';
import { badRequest, UddiError } from '../model/errors.js';
import type * as Message from '../model/messages.js';
import type { Quota } from '../model/quota.js';
import type { Actor, Registry } from '../registry.js';
import type { Counted } from '../store/usage.js';
import { checkEntityReferences } from '../taxonomy/references.js';
import { checkContent, checkLanguages } from './content-rules.js';
import { checkProjections, checkRedirectors, projectionsIn } from './links.js';
import { requireOwnership } from './ownership.js';
import { lastPlacings, withKeys } from './placing.js';
import { enforcedQuotaOf, withinQuota } from './quota.js';
import { underSaveLocks } from './save-locks.js';
import { audited } from './write.js';

export interface SaveOptions {
  /** Runs under the save's locks, on the data as it then is, and throws to call the save off. */
  precondition?: (view: Registry) => Promise<void>;
}

/** Every existing entity that a save would change: those that it names, nested ones too, and their parents. */
function touchedBy(entities: Entity[]): EntityRef[] {
  const refs = entities.flatMap((entity) => [...withDescendants(entity).map(refOf), parentOf(entity) ?? []].flat());
  return refs.filter(({ key }) => key !== '');
}

/** The counts that saving these could take past a limit. An entity is replaced whole, so it tells how many children it will have. */
function countedFor(entities: Entity[], quota: Quota, alone: boolean): Counted {
  const [all, kind] = [entities.flatMap(withDescendants), entities[0]?.kind];
  const parentsOf = (child: EntityKind, limit: number): string[] | undefined => {
    const children = new Map<string, number>();
    for (const entity of all.filter((one) => one.kind === child)) {
      const key = parentOf(entity)?.key ?? '';
      children.set(key, (children.get(key) ?? 0) + 1);
    }
    const keys = [...children].filter(([, count]) => kind === child || count > limit).map(([key]) => key);
    return keys.length > 0 ? keys : undefined;
  };
  return {
    businesses: alone && kind === 'business' ? [] : undefined,
    tModels: alone && kind === 'tModel' ? [] : undefined,
    servicesPerBusiness: parentsOf('service', quota.servicesPerBusiness),
    bindingsPerService: parentsOf('binding', quota.bindingsPerService),
  };
}

function save<K extends EntityKind>(
  actor: Actor,
  kind: K,
  submitted: Entity[],
  options: SaveOptions,
  uploadRegisters: string[] = [],
): Promise<EntityTypes[K][]> {
  const { registry, account } = actor;
  const touched = touchedBy(submitted);
  return audited(actor, { name: `save_${kind}`, keys: touched.map(({ key }) => key) }, async (transact) => {
    // Refusing it also means that the registry never fetches an address that a publisher gave.
    if (uploadRegisters.length > 0) {
      throw new UddiError('E_unsupported', 'uploadRegister is not supported. Send the entity itself.');
    }
    if (submitted.length === 0) throw badRequest(`<save_${kind}> holds no ${kind} to save.`);
    for (const entity of submitted.flatMap(withDescendants)) {
      checkContent(entity);
      checkLanguages(entity);
    }
    const confirmReferences = await checkEntityReferences(actor, submitted);

    return underSaveLocks(actor, transact, { submitted, touched }, async (write, { stewardships, alone }) => {
      const { db, view } = write;
      const { properties } = registry.node;
      await confirmReferences(db);
      await options.precondition?.(view);
      for (const ref of touched) requireOwnership(actor, stewardships, ref);

      const stamp = { operator: properties.get('operatorName'), authorizedName: account.authorizedName };
      const keyed = submitted.map((entity) => withKeys(entity, stamp, stewardships));
      const entities = lastPlacings(keyed);
      const projections = await projectionsIn(db, entities);
      await withinQuota(actor, db, countedFor(entities, enforcedQuotaOf(actor), alone), () =>
        write.apply(
          entities.map((entity) => ({ type: 'newData', entity, owner: account.name, isNew: touched.length === 0 })),
        ),
      );
      await checkProjections(db, projections);
      if (properties.get('hostingRedirectorValidation')) await checkRedirectors(db, entities);
      return getEntities(view, kind, keyed.map(keyOf));
    });
  });
}

export async function saveBusiness(
  actor: Actor,
  request: Message.SaveBusiness,
  options: SaveOptions = {},
): Promise<Message.BusinessDetail> {
  const entities = request.businessEntities.map((value): Entity => ({ kind: 'business', value }));
  return { businessEntities: await save(actor, 'business', entities, options, request.uploadRegisters) };
}

export async function saveService(
  actor: Actor,
  request: Message.SaveService,
  options: SaveOptions = {},
): Promise<Message.ServiceDetail> {
  const entities = request.businessServices.map((value): Entity => ({ kind: 'service', value }));
  return { businessServices: await save(actor, 'service', entities, options) };
}

export async function saveBinding(
  actor: Actor,
  request: Message.SaveBinding,
  options: SaveOptions = {},
): Promise<Message.BindingDetail> {
  const entities = request.bindingTemplates.map((value): Entity => ({ kind: 'binding', value }));
  return { bindingTemplates: await save(actor, 'binding', entities, options) };
}

export async function saveTModel(
  actor: Actor,
  request: Message.SaveTModel,
  options: SaveOptions = {},
): Promise<Message.TModelDetail> {
  const entities = request.tModels.map((value): Entity => ({ kind: 'tModel', value }));
  return { tModels: await save(actor, 'tModel', entities, options, request.uploadRegisters) };
}
