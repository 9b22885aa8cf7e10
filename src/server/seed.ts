/** What a new registry starts with. */
import { putCanonicalTModels } from '../admin/canonical.js';
import { generatePassword, hashPassword } from '../identity/passwords.js';
import { GROUP } from '../model/accounts.js';
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { BusinessEntity } from '../model/entities.js';
import { newKey } from '../model/keys.js';
import { PROPERTIES } from '../model/properties.js';
import { DEFAULT_QUOTA_GROUP, UNLIMITED, UNLIMITED_QUOTA_GROUP, type QuotaGroup } from '../model/quota.js';
import { writeAccount } from '../store/accounts/accounts.js';
import { applyChanges } from '../store/entities/apply.js';
import type { Database, Queryable } from '../store/database/database.js';
import { WHOLE_REGISTRY } from '../store/database/locks.js';
import { readNode, writeNode, writeQuotaGroup } from '../store/node/node.js';
import { markContentCurrent } from '../store/node/upgrade.js';
import { loadShippedValueSets } from '../taxonomy/shipped.js';
import type { DataFolder } from './data-folder.js';
import type { Settings } from './settings.js';

const ADMINISTRATOR = 'ias_admin';

const ACCOUNTS = [
  { name: ADMINISTRATOR, groups: [GROUP.admin], setting: 'adminPassword' },
  { name: 'uddi_publisher', groups: [GROUP.publisher, UNLIMITED_QUOTA_GROUP], setting: 'publisherPassword' },
  { name: 'uddi_publisher1', groups: [GROUP.publisher], setting: 'publisherPassword' },
  { name: 'uddi_replicator', groups: [GROUP.replicator], setting: 'replicatorPassword' },
] as const;

const QUOTA_GROUPS: QuotaGroup[] = [
  {
    name: DEFAULT_QUOTA_GROUP,
    businesses: 1,
    servicesPerBusiness: 4,
    bindingsPerService: 2,
    tModels: 100,
    assertions: 10,
  },
  {
    name: 'uddi_lowlimits_quota_group',
    businesses: 2,
    servicesPerBusiness: 2,
    bindingsPerService: 1,
    tModels: 3,
    assertions: 3,
  },
  { name: UNLIMITED_QUOTA_GROUP, ...UNLIMITED },
];

function nodeBusiness(): BusinessEntity {
  return {
    businessKey: newKey('business'),
    operator: PROPERTIES.operatorName.initial,
    authorizedName: ADMINISTRATOR,
    discoveryURLs: [],
    names: [{ value: 'UDDI registry node', lang: 'en' }],
    descriptions: [{ value: 'The operator of this registry node.', lang: 'en' }],
    contacts: [],
    businessServices: [],
    identifierBag: [],
    categoryBag: [{ tModelKey: CANONICAL.operators, keyName: 'uddi-org:operators', keyValue: 'node' }],
  };
}

async function seedAccounts(db: Queryable, settings: Settings, folder: DataFolder): Promise<void> {
  const generated: string[] = [];
  for (const { name, groups, setting } of ACCOUNTS) {
    const password = settings.find(setting) ?? generatePassword();
    if (settings.find(setting) === undefined) generated.push(`${name}=${password}\n`);
    await writeAccount(db, {
      name,
      authorizedName: name,
      groups: [...groups],
      passwordHash: await hashPassword(password),
    });
  }
  // Before the commit, so that no account exists whose password was never written down.
  if (generated.length > 0) folder.write('passwords', generated.join(''));
}

/** Does nothing if the database is seeded already. Of processes that start together, one seeds. */
export async function seed(database: Database, settings: Settings, folder: DataFolder): Promise<void> {
  if (await readNode(database)) return;
  await database.transaction(WHOLE_REGISTRY, async (db) => {
    if (db.revision !== undefined) return;
    const business = nodeBusiness();
    await writeNode(db, business.businessKey);
    await markContentCurrent(db);
    for (const group of QUOTA_GROUPS) await writeQuotaGroup(db, group);
    await putCanonicalTModels(db);
    await applyChanges(db, [{ type: 'newData', entity: { kind: 'business', value: business }, owner: ADMINISTRATOR }]);
    await loadShippedValueSets(db);
    await seedAccounts(db, settings, folder);
  });
}
