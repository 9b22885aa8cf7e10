import { Command } from 'commander';
import type { KeyedReference, LocalText, UddiClient } from '../../src/client/index.js';
import type { KeyDirectory } from '../../src/client/key-directory.js';
import { CANONICAL, PORT_TYPE } from '../../src/model/canonical-tmodels.js';
import { quote, UddiError } from '../../src/model/errors.js';
import { sameKey } from '../../src/model/given-keys.js';
import { shownKey } from '../../src/model/shown-keys.js';
import { flawInV3Key } from '../../src/model/v3-keys.js';
import { keyKindsOf } from '../../src/model/value-sets.js';
import { UsageError } from '../exit.js';
import { json, table } from '../terminal.js';
import { kindOf, repeatable, splitPair } from './arguments.js';
import { withClient, withConnectionOptions, type ConnectionFlags } from './connection.js';
import { businessOwners, details, tModelOwners, type Owner } from './owners.js';

interface Flags extends ConnectionFlags {
  category?: string[];
  identifier?: string[];
  interface?: string;
  business?: string;
  exact?: boolean;
  liveFirst?: boolean;
  maxRows?: string;
  json?: boolean;
}

interface Found {
  items: (Owner & { v3Key?: string })[];
  /** The first is the heading. Those of named entities start with the name and the key. */
  rows: (string | number)[][];
  truncated?: boolean;
}

interface Reach {
  uddi: UddiClient;
  keys: KeyDirectory;
}

type Finder = (reach: Reach, name: string | undefined, flags: Flags) => Promise<Found>;

const first = (texts: LocalText[]): string => texts[0]?.value ?? '';

/** A tModel or a business, given by its key or by its whole name. */
async function keyOf({ uddi, keys }: Reach, kind: 'tModel' | 'business', given: string): Promise<string> {
  const { businessKeys, interfaceKeys } = await import('../../src/client/resolve.js');
  const [key, ...others] = await (kind === 'tModel' ? interfaceKeys : businessKeys)(uddi, await keys.inV2(kind, given));
  if (key === undefined) throw new UddiError('E_invalidKeyPassed', `No ${kind} is named ${quote(given)}.`);
  if (others.length === 0) return key;
  const [portType, another] = kind === 'tModel' ? await interfaceKeys(uddi, given, [PORT_TYPE]) : [];
  if (portType !== undefined && another === undefined) return portType;
  throw new UsageError(`${quote(given)} names more than one ${kind}. Give a key: ${[key, ...others].join(', ')}.`);
}

/** In some sets a value is a key, which may come in either spelling too. */
async function valueIn({ uddi, keys }: Reach, tModelKey: string, value: string): Promise<string> {
  if (flawInV3Key(value) !== undefined || !(await keys.speaksV3())) return value;
  const [set] = await uddi.getTModelDetail(tModelKey);
  const kinds = (set && keyKindsOf(set)) ?? [];
  if (kinds.length === 0) return value;
  const asTModel = await keys.inV2('tModel', value);
  const exists = async (): Promise<boolean> =>
    (await details([asTModel], (one) => uddi.getTModelDetail(one))).length > 0;
  return kinds.includes('tModel') && (kinds.length === 1 || (await exists())) ? asTModel : keys.inV2('business', value);
}

function referencesOf(reach: Reach, flag: string, pairs: string[] = []): Promise<KeyedReference[]> {
  return Promise.all(
    pairs.map(async (pair) => {
      const [set, value] = (await reach.keys.pairIn(pair)) ?? splitPair(pair, `${flag} takes TMODEL=VALUE`);
      const tModelKey = await keyOf(reach, 'tModel', set);
      if (!sameKey(tModelKey, CANONICAL.generalKeywords)) {
        return { tModelKey, keyValue: await valueIn(reach, tModelKey, value) };
      }
      const [keyName, keyValue] = value.indexOf('=') > 0 ? splitPair(value, '') : ['', value];
      return { tModelKey, keyName, keyValue };
    }),
  );
}

interface Criteria {
  name: string | undefined;
  findQualifiers: string[];
  maxRows: number | undefined;
  categoryBag: KeyedReference[];
  identifierBag: KeyedReference[];
  tModelBag: string[];
}

async function criteriaOf(reach: Reach, name: string | undefined, flags: Flags): Promise<Criteria> {
  const { category, identifier, business, maxRows } = flags;
  if (maxRows !== undefined && !/^[1-9]\d{0,8}$/.test(maxRows)) {
    throw new UsageError(`--max-rows takes a whole number above 0, not ${quote(maxRows)}.`);
  }
  return {
    // A find with no criteria finds nothing, where a person expects everything.
    name: name ?? ((category ?? identifier ?? flags.interface ?? business) ? undefined : '%'),
    findQualifiers: flags.exact && name !== undefined ? ['exactNameMatch'] : [],
    maxRows: maxRows === undefined ? undefined : Number(maxRows),
    categoryBag: await referencesOf(reach, '--category', category),
    identifierBag: await referencesOf(reach, '--identifier', identifier),
    tModelBag: flags.interface === undefined ? [] : [await keyOf(reach, 'tModel', flags.interface)],
  };
}

const OWNER_HEADING = ['PUBLISHER', 'BUSINESS'];
const ownerCells = ({ authorizedName = '', businessName = '' }: Owner): string[] => [authorizedName, businessName];

const findBusinesses: Finder = async (reach, name, flags) => {
  const { uddi, keys } = reach;
  const { businessInfos, truncated } = await uddi.findBusiness(await criteriaOf(reach, name, flags));
  const ownerOf = await businessOwners(uddi, businessInfos);
  const items = await keys.withV3Keys(
    businessInfos.map((one) => ({ ...one, ...ownerOf(one.businessKey), businessName: undefined })),
    (one) => one.businessKey,
  );
  const rows = items.map((one) => [
    first(one.names),
    one.businessKey,
    one.serviceInfos.length,
    one.authorizedName ?? '',
    first(one.descriptions),
  ]);
  return { items, truncated, rows: [['NAME', 'BUSINESS KEY', 'SERVICES', 'PUBLISHER', 'DESCRIPTION'], ...rows] };
};

const findServices: Finder = async (reach, name, flags) => {
  const { uddi, keys } = reach;
  const businessKey = flags.business && (await keyOf(reach, 'business', flags.business));
  const { serviceInfos, truncated } = await uddi.findService({
    ...(await criteriaOf(reach, name, flags)),
    businessKey,
  });
  const ownerOf = await businessOwners(uddi, serviceInfos);
  const items = await keys.withV3Keys(
    serviceInfos.map((one) => ({ ...one, ...ownerOf(one.businessKey) })),
    (one) => one.serviceKey,
  );
  const rows = items.map((one) => [first(one.names), one.serviceKey, one.businessKey, ...ownerCells(one)]);
  return { items, truncated, rows: [['NAME', 'SERVICE KEY', 'BUSINESS KEY', ...OWNER_HEADING], ...rows] };
};

const findTModels: Finder = async (reach, name, flags) => {
  const { uddi, keys } = reach;
  const { tModelInfos, truncated } = await uddi.findTModel(await criteriaOf(reach, name, flags));
  const ownerOf = await tModelOwners(uddi, tModelInfos);
  const items = await keys.withV3Keys(
    tModelInfos.map((one) => ({ ...one, ...ownerOf(one.tModelKey) })),
    (one) => one.tModelKey,
  );
  const rows = items.map((one) => [one.name.value, one.tModelKey, one.authorizedName ?? '']);
  return { items, truncated, rows: [['NAME', 'TMODEL KEY', 'PUBLISHER'], ...rows] };
};

const findEndpoints: Finder = async ({ uddi, keys }, service, { interface: implemented, business, liveFirst }) => {
  if ((service ?? implemented ?? business) === undefined) {
    throw new UsageError("To find bindings, give a service's name or key, --interface or --business.");
  }
  const query = {
    service: service && (await keys.inV2('service', service)),
    interface: implemented && (await keys.inV2('tModel', implemented)),
    business: business && (await keys.inV2('business', business)),
  };
  const checked = liveFirst ? await uddi.resolve(query, { liveFirst }) : undefined;
  const endpoints = checked ?? (await uddi.resolve(query));
  const ownerOf = await businessOwners(uddi, endpoints);
  const items = await keys.withV3Keys(
    endpoints.map((one) => ({ ...one, ...ownerOf(one.businessKey) })),
    (one) => one.bindingKey,
  );
  const rows = items.map((one, index) => [
    one.url,
    one.serviceName,
    one.bindingKey,
    ...ownerCells(one),
    checked?.[index]?.status ?? '',
  ]);
  return {
    items,
    rows: [['ACCESS POINT', 'SERVICE', 'BINDING KEY', ...OWNER_HEADING, checked ? 'STATUS' : ''], ...rows],
  };
};

/** With the flags that mean nothing to each: ignoring one would find too much. */
const FINDERS = {
  business: { find: findBusinesses, refuses: ['business', 'liveFirst'] },
  service: { find: findServices, refuses: ['identifier', 'liveFirst'] },
  binding: { find: findEndpoints, refuses: ['category', 'identifier', 'maxRows'] },
  tModel: { find: findTModels, refuses: ['interface', 'business', 'liveFirst'] },
} satisfies Record<string, { find: Finder; refuses: (keyof Flags)[] }>;

function misplacedFlag(kind: keyof typeof FINDERS, flags: Flags): string | undefined {
  return FINDERS[kind].refuses
    .find((flag) => flags[flag] !== undefined)
    ?.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
}

/** Every named kind to which the flags apply. */
const findAnything: Finder = async (reach, name, flags) => {
  const kinds = (['business', 'service', 'tModel'] as const).filter((kind) => !misplacedFlag(kind, flags));
  if (flags.liveFirst) throw new UsageError('--live-first applies only to find binding.');
  if (kinds.length === 0) throw new UsageError('--business and --identifier cannot be used together.');
  const lists = await Promise.all(
    kinds.map(async (kind) => ({ kind, ...(await FINDERS[kind].find(reach, name, flags)) })),
  );
  return {
    items: lists.flatMap(({ kind, items }) => items.map((item) => ({ kind, ...item }))),
    rows: [
      ['KIND', 'NAME', 'KEY', ...OWNER_HEADING],
      ...lists.flatMap(({ kind, items, rows }) =>
        rows.slice(1).map((row, index) => [kind, ...row.slice(0, 2), ...ownerCells(items[index] ?? {})]),
      ),
    ],
    truncated: lists.some(({ truncated }) => truncated),
  };
};

/** With the named key in the place of each key that has one. */
async function withNamedKeys(keys: KeyDirectory, rows: Found['rows']): Promise<Found['rows']> {
  const isKey = (column: number): boolean => String(rows[0]?.[column]).endsWith('KEY');
  const names = await keys.namesOf(rows.flatMap((row) => row.filter((_, column) => isKey(column)).map(String)));
  return rows.map((row) => row.map((cell, column) => (isKey(column) ? shownKey(String(cell), names) : cell)));
}

async function find(reach: Reach, [word, second]: string[], flags: Flags): Promise<void> {
  const kind = kindOf(word ?? '', ['business', 'service', 'binding', 'tModel']);
  if (!kind && second !== undefined) {
    throw new UsageError(
      `Find business, service, binding or tModel, not ${quote(word ?? '')}. Quote a name that has spaces.`,
    );
  }
  const misplaced = kind && misplacedFlag(kind, flags);
  if (misplaced) throw new UsageError(`--${misplaced} does not apply to find ${kind}.`);

  const found = kind ? FINDERS[kind].find(reach, second, flags) : findAnything(reach, word, flags);
  const { items, rows, truncated = false } = await found;
  if (flags.json) console.log(json({ items, truncated }));
  else if (items.length > 0) console.log(table(await withNamedKeys(reach.keys, rows)));
  else console.error('Nothing matches.');
  if (truncated && !flags.json) console.error(`More match than these ${items.length}. Narrow the search.`);
}

export function findCommand(): Command {
  const command = new Command('find')
    .description('Search for businesses, services, bindings or tModels.')
    .argument('[kind]', 'business, service, binding or tModel; left out, all but bindings')
    .argument('[name]', "the start of a name, where % is any text; for bindings, a service's whole name or key")
    .option('--category <tmodel=value>', 'in this category, as in ntis-gov:naics:2017=484121; repeatable', repeatable)
    .option('--identifier <tmodel=value>', 'with this identifier; repeatable', repeatable)
    .option('--interface <name-or-key>', 'implementing this tModel')
    .option('--business <name-or-key>', 'offered by this business')
    .option('--exact', 'match the whole name')
    .option('--live-first', 'for bindings: those that are up first, and those that are down last')
    .option('--max-rows <count>', 'list at most this many of a kind')
    .option('--json', 'print JSON');
  return withConnectionOptions(command).action((_kind: unknown, _name: unknown, flags: Flags) =>
    withClient(flags, 'inquiry', (uddi, keys) => find({ uddi, keys }, command.args, flags)),
  );
}
