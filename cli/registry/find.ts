import { Command } from 'commander';
import type { KeyedReference, LocalText, UddiClient } from '../../src/client/index.js';
import { CANONICAL, PORT_TYPE } from '../../src/model/canonical-tmodels.js';
import { quote, UddiError } from '../../src/model/errors.js';
import { UsageError } from '../exit.js';
import { json, table } from '../terminal.js';
import { kindOf, repeatable, splitPair } from './arguments.js';
import { withClient, withConnectionOptions, type ConnectionFlags } from './connection.js';
import { businessOwners, tModelOwners, type Owner } from './owners.js';

interface Flags extends ConnectionFlags {
  category?: string[];
  identifier?: string[];
  interface?: string;
  business?: string;
  exact?: boolean;
  maxRows?: string;
  json?: boolean;
}

interface Found {
  items: Owner[];
  /** The first is the heading. Those of named entities start with the name and the key. */
  rows: (string | number)[][];
  truncated?: boolean;
}

type Finder = (uddi: UddiClient, name: string | undefined, flags: Flags) => Promise<Found>;

const first = (texts: LocalText[]): string => texts[0]?.value ?? '';

/** A tModel or a business, given by its key or by its whole name. */
async function keyOf(uddi: UddiClient, kind: 'tModel' | 'business', given: string): Promise<string> {
  const { businessKeys, interfaceKeys } = await import('../../src/client/resolve.js');
  const [key, ...others] = await (kind === 'tModel' ? interfaceKeys : businessKeys)(uddi, given);
  if (key === undefined) throw new UddiError('E_invalidKeyPassed', `No ${kind} is named ${quote(given)}.`);
  if (others.length === 0) return key;
  const [portType, another] = kind === 'tModel' ? await interfaceKeys(uddi, given, [PORT_TYPE]) : [];
  if (portType !== undefined && another === undefined) return portType;
  throw new UsageError(`${quote(given)} names more than one ${kind}. Give a key: ${[key, ...others].join(', ')}.`);
}

function referencesOf(uddi: UddiClient, flag: string, pairs: string[] = []): Promise<KeyedReference[]> {
  return Promise.all(
    pairs.map(async (pair) => {
      const [set, value] = splitPair(pair, `${flag} takes TMODEL=VALUE`);
      const tModelKey = await keyOf(uddi, 'tModel', set);
      if (tModelKey.toLowerCase() !== CANONICAL.generalKeywords.toLowerCase()) return { tModelKey, keyValue: value };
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

async function criteriaOf(uddi: UddiClient, name: string | undefined, flags: Flags): Promise<Criteria> {
  const { category, identifier, business, maxRows } = flags;
  if (maxRows !== undefined && !/^[1-9]\d{0,8}$/.test(maxRows)) {
    throw new UsageError(`--max-rows takes a whole number above 0, not ${quote(maxRows)}.`);
  }
  return {
    // A find with no criteria finds nothing, where a person expects everything.
    name: name ?? ((category ?? identifier ?? flags.interface ?? business) ? undefined : '%'),
    findQualifiers: flags.exact && name !== undefined ? ['exactNameMatch'] : [],
    maxRows: maxRows === undefined ? undefined : Number(maxRows),
    categoryBag: await referencesOf(uddi, '--category', category),
    identifierBag: await referencesOf(uddi, '--identifier', identifier),
    tModelBag: flags.interface === undefined ? [] : [await keyOf(uddi, 'tModel', flags.interface)],
  };
}

const OWNER_HEADING = ['PUBLISHER', 'BUSINESS'];
const ownerCells = ({ authorizedName = '', businessName = '' }: Owner): string[] => [authorizedName, businessName];

const findBusinesses: Finder = async (uddi, name, flags) => {
  const { businessInfos, truncated } = await uddi.findBusiness(await criteriaOf(uddi, name, flags));
  const ownerOf = await businessOwners(uddi, businessInfos);
  const items = businessInfos.map((one) => ({ ...one, ...ownerOf(one.businessKey), businessName: undefined }));
  const rows = items.map((one) => [
    first(one.names),
    one.businessKey,
    one.serviceInfos.length,
    one.authorizedName ?? '',
    first(one.descriptions),
  ]);
  return { items, truncated, rows: [['NAME', 'BUSINESS KEY', 'SERVICES', 'PUBLISHER', 'DESCRIPTION'], ...rows] };
};

const findServices: Finder = async (uddi, name, flags) => {
  const businessKey = flags.business && (await keyOf(uddi, 'business', flags.business));
  const { serviceInfos, truncated } = await uddi.findService({ ...(await criteriaOf(uddi, name, flags)), businessKey });
  const ownerOf = await businessOwners(uddi, serviceInfos);
  const items = serviceInfos.map((one) => ({ ...one, ...ownerOf(one.businessKey) }));
  const rows = items.map((one) => [first(one.names), one.serviceKey, one.businessKey, ...ownerCells(one)]);
  return { items, truncated, rows: [['NAME', 'SERVICE KEY', 'BUSINESS KEY', ...OWNER_HEADING], ...rows] };
};

const findTModels: Finder = async (uddi, name, flags) => {
  const { tModelInfos, truncated } = await uddi.findTModel(await criteriaOf(uddi, name, flags));
  const ownerOf = await tModelOwners(uddi, tModelInfos);
  const items = tModelInfos.map((one) => ({ ...one, ...ownerOf(one.tModelKey) }));
  const rows = items.map((one) => [one.name.value, one.tModelKey, one.authorizedName ?? '']);
  return { items, truncated, rows: [['NAME', 'TMODEL KEY', 'PUBLISHER'], ...rows] };
};

const findEndpoints: Finder = async (uddi, service, { interface: implemented, business }) => {
  if ((service ?? implemented ?? business) === undefined) {
    throw new UsageError("To find bindings, give a service's name or key, --interface or --business.");
  }
  const endpoints = await uddi.resolve({ service, interface: implemented, business });
  const ownerOf = await businessOwners(uddi, endpoints);
  const items = endpoints.map((one) => ({ ...one, ...ownerOf(one.businessKey) }));
  const rows = items.map((one) => [one.url, one.serviceName, one.bindingKey, ...ownerCells(one)]);
  return { items, rows: [['ACCESS POINT', 'SERVICE', 'BINDING KEY', ...OWNER_HEADING], ...rows] };
};

/** With the flags that mean nothing to each: ignoring one would find too much. */
const FINDERS = {
  business: { find: findBusinesses, refuses: ['business'] },
  service: { find: findServices, refuses: ['identifier'] },
  binding: { find: findEndpoints, refuses: ['category', 'identifier', 'maxRows'] },
  tModel: { find: findTModels, refuses: ['interface', 'business'] },
} satisfies Record<string, { find: Finder; refuses: (keyof Flags)[] }>;

function misplacedFlag(kind: keyof typeof FINDERS, flags: Flags): string | undefined {
  return FINDERS[kind].refuses.find((flag) => flags[flag] !== undefined)?.replace('Rows', '-rows');
}

/** Every named kind to which the flags apply. */
const findAnything: Finder = async (uddi, name, flags) => {
  const kinds = (['business', 'service', 'tModel'] as const).filter((kind) => !misplacedFlag(kind, flags));
  if (kinds.length === 0) throw new UsageError('--business and --identifier cannot be used together.');
  const lists = await Promise.all(
    kinds.map(async (kind) => ({ kind, ...(await FINDERS[kind].find(uddi, name, flags)) })),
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

async function find(uddi: UddiClient, [word, second]: string[], flags: Flags): Promise<void> {
  const kind = kindOf(word ?? '', ['business', 'service', 'binding', 'tModel']);
  if (!kind && second !== undefined) {
    throw new UsageError(
      `Find business, service, binding or tModel, not ${quote(word ?? '')}. Quote a name that has spaces.`,
    );
  }
  const misplaced = kind && misplacedFlag(kind, flags);
  if (misplaced) throw new UsageError(`--${misplaced} does not apply to find ${kind}.`);

  const found = kind ? FINDERS[kind].find(uddi, second, flags) : findAnything(uddi, word, flags);
  const { items, rows, truncated = false } = await found;
  if (flags.json) console.log(json({ items, truncated }));
  else if (items.length > 0) console.log(table(rows));
  else console.error('Nothing matches.');
  if (truncated && !flags.json) console.error(`More match than these ${items.length}. Narrow the search.`);
}

export function findCommand(): Command {
  const command = new Command('find')
    .description('Search for businesses, services, bindings or tModels.')
    .argument('[kind]', 'business, service, binding or tModel; left out, all but bindings')
    .argument('[name]', "the start of a name, where % is any text; for bindings, a service's whole name or key")
    .option('--category <tmodel=value>', 'in this category, as in ntis-gov:naics:1997=5415; repeatable', repeatable)
    .option('--identifier <tmodel=value>', 'with this identifier; repeatable', repeatable)
    .option('--interface <name-or-key>', 'implementing this tModel')
    .option('--business <name-or-key>', 'offered by this business')
    .option('--exact', 'match the whole name')
    .option('--max-rows <count>', 'list at most this many of a kind')
    .option('--json', 'print JSON');
  return withConnectionOptions(command).action((_kind: unknown, _name: unknown, flags: Flags) =>
    withClient(flags, 'inquiry', (uddi) => find(uddi, command.args, flags)),
  );
}
