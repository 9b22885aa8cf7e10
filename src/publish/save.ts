/** The four saves. */
import { namesOf } from '../keys/spelling.js';
import type { Entity, EntityKind, EntityTypes } from '../model/entities.js';
import { keyOf, withDescendants } from '../model/entity-tree.js';
import { badRequest, UddiError } from '../model/errors.js';
import type * as Message from '../model/messages.js';
import type { Actor } from '../context/registry.js';
import { markRepeats } from '../model/v3-parts.js';
import { walk } from '../support/walk.js';
import { checkEntityReferences } from '../taxonomy/references.js';
import { checkContent, checkLanguages } from './content-rules.js';
import { checkGenerator, mintGenerators } from './generators.js';
import { saverOf } from './save-batches.js';
import { touchedBy, type Save, type SaveOptions } from './save-entities.js';
import { audited, waitForRecovery } from './write.js';

export type { SaveOptions };

const SAVERS: { [K in EntityKind]: (save: Save) => Promise<EntityTypes[K][]> } = {
  business: saverOf('business'),
  service: saverOf('service'),
  binding: saverOf('binding'),
  tModel: saverOf('tModel'),
};

function save<K extends EntityKind>(
  actor: Actor,
  kind: K,
  submitted: Entity[],
  options: SaveOptions,
  uploadRegisters: string[] = [],
): Promise<EntityTypes[K][]> {
  const { conventions, keyNames = [] } = actor.registry;
  const minted = mintGenerators(conventions.proposedKeys ? submitted : []);
  const touched = touchedBy(submitted);
  const action = { name: `save_${kind}`, keys: touched.map(({ key }) => key) };
  return audited(actor, action, async () => {
    // Refusing it also means that the registry never fetches an address that a publisher gave.
    if (uploadRegisters.length > 0) {
      throw new UddiError('E_unsupported', 'uploadRegister is not supported. Send the entity itself.');
    }
    if (submitted.length === 0) throw badRequest(`<save_${kind}> holds no ${kind} to save.`);
    const tModelKeys = kind === 'tModel' ? submitted.map(keyOf) : [];
    const names = await namesOf(actor.registry.db, tModelKeys, new Map([...keyNames, ...minted]));
    for (const entity of submitted.flatMap(withDescendants)) {
      checkContent(entity);
      checkGenerator(entity, names, conventions);
      if (!conventions.repeatedLanguages) checkLanguages(entity);
    }
    if (conventions.repeatedLanguages) markRepeats(submitted);
    await waitForRecovery(actor.registry);
    const confirmReferences = await checkEntityReferences(actor, submitted);
    const { precondition } = options;
    let size = 0;
    walk(submitted, () => size++);
    return SAVERS[kind]({
      actor,
      action,
      submitted,
      size,
      touched,
      names,
      minted,
      confirmReferences,
      precondition,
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
