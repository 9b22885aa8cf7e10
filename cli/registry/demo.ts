import { Command } from 'commander';
import type { ClientOptions, KeyedReference, TModel, UddiClient } from '../../src/client/index.js';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';
import { contractPath, MAIN_FILE } from '../../src/model/contracts.js';
import type { Keeper, StoreRequest } from '../../src/wsdl/contract/keeper.js';
import { registryOrigin, withClient, withConnectionOptions, type ConnectionFlags } from './connection.js';
import { businesses, MARK, RELATIONSHIPS, TMODELS } from './demo-data.js';
import { demoWsdl } from './demo-wsdl.js';

/** Keys by name. */
interface Loaded {
  businessKeys: Map<string, string>;
  tModelKeys: Map<string, string>;
}

function isMarked({ categoryBag }: { categoryBag: KeyedReference[] }): boolean {
  return categoryBag.some(
    ({ tModelKey, keyName, keyValue }) =>
      tModelKey === MARK.tModelKey && keyName === MARK.keyName && keyValue === MARK.keyValue,
  );
}

/** What an earlier run left in this publisher's name. */
async function findLoaded(uddi: UddiClient): Promise<Loaded> {
  const { businessInfos, tModelInfos } = await uddi.getRegisteredInfo();
  const names = new Set([...TMODELS, ...businesses(String)].map(({ name }) => name));
  const ownBusinesses = await uddi.getBusinessDetail(
    businessInfos.flatMap((info) => (names.has(info.names[0]?.value ?? '') ? info.businessKey : [])),
  );
  const ownTModels = await uddi.getTModelDetail(
    tModelInfos.flatMap((info) => (names.has(info.name.value) ? info.tModelKey : [])),
  );
  return {
    businessKeys: new Map(ownBusinesses.filter(isMarked).map((one) => [one.names[0]?.value ?? '', one.businessKey])),
    tModelKeys: new Map(ownTModels.filter(isMarked).map((one) => [one.name.value, one.tModelKey])),
  };
}

function thingsToTry(origin: string): string {
  return [
    'Try the search:',
    '  uddi-registry search frozen storage',
    'Endpoint checks stay off. These let the registry check its own address, and /uddi/dead-endpoints then lists one:',
    `  uddiadmin -setProperty outboundAllowList=${new URL(origin).hostname}`,
    '  uddiadmin -setProperty endpointCheckSeconds=10',
  ].join('\n');
}

async function keeperAt(uddi: UddiClient, options: ClientOptions): Promise<Keeper | undefined> {
  const { Session } = await import('../../src/client/session.js');
  const { V2_DIALECT } = await import('../../src/client/dialects.js');
  return new Session({ ...options, authInfo: await uddi.getAuthToken() }, V2_DIALECT).keeper();
}

/** Gives the interfaces their WSDL, and returns them with its address. */
async function withStoredWsdl(keeper: Keeper, tModels: TModel[]): Promise<TModel[]> {
  const linked: TModel[] = [];
  for (const tModel of tModels) {
    const { tModelKey: key, name } = tModel;
    const { binding, versions } = demoWsdl(name.value);
    const holders = [{ ...binding, key, isNew: false }];
    const send = (mode: StoreRequest['mode'], text: string): ReturnType<Keeper['store']> =>
      keeper.store({ mode, files: [{ name: MAIN_FILE, text }], holders, businessKey: '', newService: false });
    const newest = versions.at(-1);
    if (newest === undefined) continue;
    const isFirstRun = (await send('rehearse', newest)).stored?.outcome === 'created';
    for (const text of isFirstRun ? versions : [newest]) await send('store', text);
    const overviewURL = keeper.baseUrl + contractPath({ kind: 'tModel', key });
    linked.push({ ...tModel, overviewDoc: { descriptions: [], overviewURL } });
  }
  return linked;
}

async function load(uddi: UddiClient, options: ClientOptions, origin?: string): Promise<string> {
  const { businessKeys, tModelKeys } = await findLoaded(uddi);
  // Saving those that exist brings back any that were deleted, and so only hidden.
  const tModels = await uddi.saveTModel(TMODELS.map((one) => ({ ...one, tModelKey: tModelKeys.get(one.name) })));
  for (const { name, tModelKey } of tModels) tModelKeys.set(name.value, tModelKey);
  const keeper = await keeperAt(uddi, options);
  if (keeper) await uddi.saveTModel(await withStoredWsdl(keeper, tModels));

  const missing = businesses((name) => tModelKeys.get(name) ?? '', origin).filter(
    ({ name }) => !businessKeys.has(name),
  );
  const saved = missing.length > 0 ? await uddi.saveBusiness(missing) : [];
  for (const { names, businessKey } of saved) businessKeys.set(names[0]?.value ?? '', businessKey);

  await uddi.addPublisherAssertions(
    RELATIONSHIPS.map(([from, keyValue, to, keyName]) => ({
      fromKey: businessKeys.get(from) ?? '',
      toKey: businessKeys.get(to) ?? '',
      keyedReference: { tModelKey: CANONICAL.relationships, keyName, keyValue },
    })),
  );
  const what = `${businessKeys.size} businesses and ${tModels.length} tModels`;
  return saved.length > 0
    ? `The registry now holds the demo's ${what}. Browse them in the console, at /uddi/.${origin ? `\n\n${thingsToTry(origin)}` : ''}`
    : `The demo's ${what} are loaded already.`;
}

async function remove(uddi: UddiClient): Promise<string> {
  const { businessKeys, tModelKeys } = await findLoaded(uddi);
  await uddi.deleteBusiness([...businessKeys.values()]);
  await uddi.deleteTModel([...tModelKeys.values()]);
  return businessKeys.size + tModelKeys.size > 0 ? 'The demo data is removed.' : 'No demo data is loaded.';
}

export function demoCommand(): Command {
  const command = new Command('demo')
    .description('Publish a few invented businesses, services and tModels to look at.')
    .option('--remove', 'delete them again');
  return withConnectionOptions(command).action((flags: ConnectionFlags & { remove?: boolean }) =>
    withClient(flags, 'publishing', async (uddi, _keys, options) =>
      console.log(await (flags.remove ? remove(uddi) : load(uddi, options, await registryOrigin(flags)))),
    ),
  );
}
