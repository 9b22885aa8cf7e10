import { Command } from 'commander';
import type { UddiClient } from '../../src/client/index.js';
import type { KeyDirectory } from '../../src/client/key-directory.js';
import { keyOf } from '../../src/model/entity-tree.js';
import { uuidsIn } from '../../src/model/key-places.js';
import { keyIn } from '../../src/model/given-keys.js';
import type { Entity, EntityKind } from '../../src/model/entities.js';
import { quote, UddiError } from '../../src/model/errors.js';
import { UsageError } from '../exit.js';
import { json, table } from '../terminal.js';
import { kindOf } from './arguments.js';
import { withClient, withConnectionOptions, type ConnectionFlags } from './connection.js';
import { rowsOf, tModelKeysIn } from './entity-rows.js';

type Flags = ConnectionFlags & { json?: boolean };

const KINDS: EntityKind[] = ['business', 'service', 'binding', 'tModel'];

async function detail(uddi: UddiClient, kind: EntityKind, key: string): Promise<Entity[]> {
  switch (kind) {
    case 'business':
      return (await uddi.getBusinessDetail(key)).map((value) => ({ kind, value }));
    case 'service':
      return (await uddi.getServiceDetail(key)).map((value) => ({ kind, value }));
    case 'binding':
      return (await uddi.getBindingDetail(key)).map((value) => ({ kind, value }));
    case 'tModel':
      return (await uddi.getTModelDetail(key)).map((value) => ({ kind, value }));
  }
}

/** The entity of the first kind that knows the key. */
async function entityWith(
  uddi: UddiClient,
  kinds: EntityKind[],
  keyAs: (kind: EntityKind) => string | Promise<string>,
): Promise<Entity | undefined> {
  for (const kind of kinds) {
    try {
      const [entity] = await detail(uddi, kind, await keyAs(kind));
      if (entity) return entity;
    } catch (error) {
      if (!(error instanceof UddiError) || error.code !== 'E_invalidKeyPassed') throw error;
    }
  }
  return undefined;
}

/** A tModel that is gone is shown by its key. */
async function tModelNames(uddi: UddiClient, entity: Entity): Promise<Map<string, string>> {
  const names = new Map<string, string>();
  for (const key of tModelKeysIn(entity)) {
    const found = await entityWith(uddi, ['tModel'], () => key);
    if (found?.kind === 'tModel') names.set(key, found.value.name.value);
  }
  return names;
}

async function get(uddi: UddiClient, keys: KeyDirectory, [word = '', second]: string[], flags: Flags): Promise<void> {
  const kind = kindOf(word, KINDS);
  if (second === undefined && (kind || word === '')) throw new UsageError('Give a key. The find command lists them.');
  if (!kind && second !== undefined) {
    throw new UsageError(`Get business, service, binding or tModel, not ${quote(word)}.`);
  }
  const key = keyIn(second ?? word) ?? second ?? word;
  const entity = await entityWith(uddi, kind ? [kind] : KINDS, (one) => keys.inV2(one, key));
  if (!entity) throw new UddiError('E_invalidKeyPassed', `No ${kind ?? 'entity'} has the key ${quote(key)}.`);
  const [named] = await keys.withV3Keys([entity.value], () => keyOf(entity));
  if (flags.json) console.log(json(named));
  else {
    const rows = rowsOf(entity, await tModelNames(uddi, entity), await keys.namesOf(uuidsIn(entity)));
    // Beneath the heading comes the spelling that it lacks.
    const other = [keyOf(entity), named?.v3Key].find((one) => one !== undefined && one !== rows[0]?.[1]);
    console.log(table(other === undefined ? rows : rows.toSpliced(1, 0, ['  Also known as', other])));
  }
}

export function getCommand(): Command {
  const command = new Command('get')
    .description('Show a business, a service, a binding or a tModel.')
    .usage('[options] [business|service|binding|tModel] <key>')
    .argument('[kind]', 'may be left out')
    .argument('[key]', 'in its v2 or v3 spelling')
    .option('--json', 'print JSON');
  return withConnectionOptions(command).action((_kind: unknown, _key: unknown, flags: Flags) =>
    withClient(flags, 'inquiry', (uddi, keys) => get(uddi, keys, command.args, flags)),
  );
}
