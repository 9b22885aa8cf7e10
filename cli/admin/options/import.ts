import { FILE_FLAGS, SIDE_FLAGS, SWITCHES } from '../moving/flags.js';
import type { AdminOption } from '../option.js';

const USAGE = '[-dryRun] [-keepOwners] [-owners FILE] [-overwrite [-voidSignatures]] [-noValidation]';

export const IMPORT_OPTIONS: AdminOption[] = [
  {
    name: '-import',
    usage: `[-s | -m] ${USAGE} {FOLDER | -businesses FILE | -tmodels FILE | -assertions FILE -fromBusinessCheck BOOL -toBusinessCheck BOOL}`,
    summary:
      'Stores the entities of an export or a file under their own keys: all or nothing, or with -m all that succeed.',
    example: '-m -businesses businesses.xml',
    flags: [...FILE_FLAGS.map(([flag]) => flag), ...SIDE_FLAGS, '-owners'],
    switches: ['-s', '-m', ...SWITCHES],
    prepare: async (args) => (await import('../moving/prepare.js')).prepareImport(args),
  },
  {
    name: '-importFrom',
    usage: `INQUIRY_URL ${USAGE} [-v2] [-sourceLogin USER[:PASSWORD]]... [-publishingUrl URL] [-securityUrl URL]`,
    summary:
      'Copies the tModels, businesses and relationships of a live UDDI v3 or v2 registry, keys kept, and compares.',
    example: 'http://old.example.com/juddiv3/services/inquiry -keepOwners',
    flags: ['-sourceLogin', '-publishingUrl', '-securityUrl', '-owners'],
    switches: [...SWITCHES, '-v2'],
    prepare: async (args) => (await import('../moving/prepare.js')).prepareImportFrom(args),
  },
];
