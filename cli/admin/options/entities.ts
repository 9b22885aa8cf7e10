import {
  change_owners,
  delete_entity,
  destroy_tModel,
  purge_history,
  set_operationalInfo,
} from '../../../src/wire/admin/entities.js';
import { keyFlags } from '../arguments.js';
import { outputOf, type AdminOption } from '../option.js';

export const SOME_KEY = '5A3F0C2E-7B41-4D8A-9C55-0E6B1D2F8A47';

const ANY_KEY = '{-businessKey | -serviceKey | -bindingKey | -tModelKey} KEY';
export const ANY_KEY_FLAGS = keyFlags('business', 'service', 'binding', 'tModel');

export const ENTITY_OPTIONS: AdminOption[] = [
  {
    name: '-changeOwner',
    usage: 'USER {-businessKey KEY | -tModelKey KEY | -from OLD_OWNER}...',
    summary: 'Gives businesses, with all that they hold, and tModels to a user. -from takes all that another owns.',
    example: `uddi_publisher -businessKey ${SOME_KEY}`,
    flags: [...keyFlags('business', 'tModel'), '-from'],
    prepare(args) {
      const request = { user: args.next('USER'), from: args.value('-from'), entities: args.entities() };
      if (args.flags.length === 0) throw args.misuse('-changeOwner lacks -businessKey, -tModelKey or -from.');
      return (session) => outputOf(session.call(change_owners, request));
    },
  },
  {
    name: '-deleteEntity',
    usage: `${ANY_KEY} [-voidSignatures]`,
    summary:
      'Deletes an entity, whoever owns it. A tModel is only hidden. One inside a signed entity takes -voidSignatures.',
    switches: ['-voidSignatures'],
    example: `-serviceKey ${SOME_KEY}`,
    flags: ANY_KEY_FLAGS,
    prepare(args) {
      const request = { entity: args.entity(), voidSignatures: args.has('-voidSignatures') || undefined };
      return (session) => outputOf(session.call(delete_entity, request));
    },
  },
  {
    name: '-destroyTModel',
    usage: 'KEY',
    summary: 'Removes a tModel for good. What refers to it keeps the reference.',
    example: `uuid:${SOME_KEY}`,
    flags: keyFlags('tModel'),
    prepare(args) {
      const tModelKey = args.value('-tModelKey') ?? args.next('KEY');
      return (session) => outputOf(session.call(destroy_tModel, { tModelKey }));
    },
  },
  {
    name: '-purgeHistory',
    usage: 'KEY',
    summary: 'Erases the earlier versions of an entity, deleted or not, and of all that is in it.',
    example: SOME_KEY,
    flags: ANY_KEY_FLAGS,
    prepare(args) {
      const key = args.flags.length > 0 ? args.entity().key : args.next('KEY');
      return (session) => outputOf(session.call(purge_history, { key }));
    },
  },
  {
    name: '-setOperationalInfo',
    usage: `${ANY_KEY} [-newOperator NAME] [-newAuthorizedname NAME] [-newTime TIME]`,
    summary: 'Sets what the registry records about an entity. A service or binding has only a time. Times are UTC.',
    example: `-businessKey ${SOME_KEY} -newTime "2002-12-01 00:00:00"`,
    flags: [...ANY_KEY_FLAGS, '-newOperator', '-newAuthorizedname', '-newTime'],
    prepare(args) {
      const [operator, authorizedName] = [args.value('-newOperator'), args.value('-newAuthorizedname')];
      const request = { entity: args.entity(), operator, authorizedName, updatedAt: args.time('-newTime') };
      if (args.flags.length === 1) throw args.misuse('Say what to set.');
      return (session) => outputOf(session.call(set_operationalInfo, request));
    },
  },
];
