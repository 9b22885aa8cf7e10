/** The registry's properties: stored in the database, changed while it runs, and named as OracleAS named them. */
import { allowList } from './allow-list.js';
import { CANONICAL } from './canonical-tmodels.js';
import {
  flag,
  httpUrl,
  LANGUAGE_TAG,
  matching,
  oneOf,
  tModelKeyList,
  validatorList,
  wholeNumber,
  type ValueType,
} from './value-types.js';

export const PROPERTY_PREFIX = 'oracle.uddi.server.';

export interface Property<T> {
  type: ValueType<T>;
  initial: string;
  effect: string;
}

function property<T>(type: ValueType<T>, initial: string, effect: string): Property<T> {
  return { type, initial, effect };
}

const level = oneOf('full', 'tmodel_existence', 'none');
const milliseconds = wholeNumber(1, 2_147_483_647);
const line = matching(/^\P{C}{1,255}$/u, 'one line of 1 to 255 characters');
const shippedSets = [CANONICAL.types, CANONICAL.iso3166, CANONICAL.naics1997, CANONICAL.naics2017, CANONICAL.unspsc];

// prettier-ignore
const TABLE = {
  operatorName: property(line, 'uddi-registry',
    'The `operator` of replies and entities. A change renames it on the entities that carry the old name.'),
  businessEntityURLPrefix: property(httpUrl, '',
    "The start of generated discoveryURLs, for existing businesses too. Initially this node's inquiry URL."),
  defaultLang: property(matching(LANGUAGE_TAG, 'a language tag such as en or fr-CA'), 'en',
    'The language given to a UDDI v1 description that has none.'),
  schemaValidationUponIncomingRequests: property(flag, 'true',
    'Refuse requests with unknown, misplaced or missing parts. When off, the registry reads what it can.'),
  compatibility: property(oneOf('standard', 'lenient'), 'standard',
    '`lenient` breaks the standard as some old clients need: replies have an empty `contacts`, values of checked sets are taken unchecked, and in v3 a find with no criteria lists everything and keys may be in their v2 form.'),
  domainKeyGenerators: property(oneOf('publishers', 'administrators'), 'publishers',
    'Who may claim a free domain for UDDI v3 keys, by saving its key generator.'),
  quotaLimitChecking: property(flag, 'true',
    'Enforce quotas.'),
  categoryValidation: property(level, 'full',
    "How far a categoryBag is checked: its values, only that its tModels exist, or not at all."),
  identifierValidation: property(level, 'full',
    'The same for an identifierBag.'),
  assertionKeyedRefValidation: property(level, 'full',
    "The same for an assertion's keyedReference."),
  categoryValidationTModelKeys: property(tModelKeyList, shippedSets.map((key) => `'${key.toUpperCase()}'`).join(','),
    'The value sets that are checked against their loaded values.'),
  'categoryValidation.operatorCategory': property(flag, 'true',
    "Only the node's own business may carry a `uddi-org:operators` category."),
  addressTModelKeyValidation: property(flag, 'true',
    "An address's tModelKey must exist."),
  tModelInstanceInfoKeyValidation: property(flag, 'true',
    "A tModelInstanceInfo's tModelKey must exist."),
  hostingRedirectorValidation: property(flag, 'true',
    'A hostingRedirector must name a binding that exists and does not redirect.'),
  externalValidation: property(flag, 'false',
    'Call the `validate_values` services of `externalValidationTModelList`.'),
  externalValidationTModelList: property(validatorList, '',
    'The validation service of each externally checked tModel.'),
  externalValidationV3TModelKeys: property(tModelKeyList, '',
    'Those of them whose service is called in UDDI v3. The others are called in v2.'),
  externalValidationTimeout: property(milliseconds, '5000',
    'Milliseconds to wait for a validation service.'),
  outboundAllowList: property(allowList, '',
    "The addresses that the registry may call on a publisher's word, such as a subscriber's listener."),
  endpointCheckSeconds: property(wholeNumber(0, 604_800), '0',
    'Seconds between checks of each HTTP access point that `outboundAllowList` allows. 0 switches them off.'),
  subscriptionsPerPublisher: property(wholeNumber(0, 100_000), '100',
    'The most subscriptions that one publisher may have. Administrators have no limit.'),
  subscriptionMaxMatches: property(wholeNumber(1, 1_000_000), '10000',
    "The most entities that a subscription's filter may match when it is saved."),
  wsdlMaxBytes: property(wholeNumber(1, 32 * 2 ** 20), String(4 * 2 ** 20),
    'The most bytes that one stored WSDL may hold, with its imports and schemas.'),
  wsdlBytesPerPublisher: property(wholeNumber(0, 2 ** 40), String(100 * 2 ** 20),
    'The most bytes of WSDL that one publisher may store, earlier versions included. Administrators have no limit.'),
  'db.minConnections': property(wholeNumber(0, 1000), '1',
    'Idle database connections that each process keeps.'),
  'db.maxConnections': property(wholeNumber(1, 1000), '12',
    "The size of each process's connection pool."),
  'db.stmtCacheType': property(oneOf('EXPLICIT', 'IMPLICIT', 'NONE'), 'EXPLICIT',
    '`NONE` turns prepared statements off, as they are anyway behind a pooler that the registry notices. The other two turn them on.'),
  'db.stmtCacheSize': property(wholeNumber(0, 10_000), '50',
    'Prepared statements kept on each connection.'),
  'db.jdbcDriverType': property(oneOf('thin', 'oci'), 'thin',
    'Has no effect. It is accepted so that existing scripts run.'),
  'scheduler.status': property(oneOf('0', '1'), '1',
    '`0` stops outgoing replication requests.'),
  'scheduler.timer_pool_size': property(wholeNumber(1, 100), '1',
    'Batches of change records that are processed at once. Waiting for a peer takes no place.'),
  'replication.startMaintainingUpdateJournal': property(flag, 'false',
    'Keep the journal, and replicate. Needs an uploaded configuration. Peers never learn of deletes made while it is off.'),
  'replication.taskExecutionPeriod': property(milliseconds, '5000',
    'Milliseconds between pulls, rounded up to a second.'),
  'replication.pushEnabled': property(flag, 'true',
    'Notify peers of changes.'),
  'replication.pushTaskExecutionPeriod': property(milliseconds, '45000',
    'Milliseconds between repeated notifications to a peer that is behind.'),
  'replication.maxChangeRecordsSentEachTime': property(wholeNumber(1, 100_000), '100',
    'The most change records in one reply.'),
  'replication.changeRecordWantsAck': property(flag, 'false',
    "This node's change records ask to be acknowledged."),
  'replication.soapRequestTimeout': property(milliseconds, '180000',
    'Milliseconds to wait for a peer.'),
  'replication.soapRequestAuthMethod': property(oneOf('BASIC', 'CLIENT-CERT', 'NONE'), 'BASIC',
    'How this node proves itself to peers.'),
  'replication.walletLocation': property(line, 'ewallet.p12',
    'The PKCS#12 file that holds the client certificate, relative to the data folder.'),
};

export type PropertyName = keyof typeof TABLE;
export type PropertyValues = { [N in PropertyName]: (typeof TABLE)[N] extends Property<infer T> ? T : never };

export const PROPERTIES: { [N in PropertyName]: Property<PropertyValues[N]> } = TABLE;

export function isPropertyName(name: string): name is PropertyName {
  return Object.hasOwn(PROPERTIES, name);
}

export const PROPERTY_NAMES: PropertyName[] = Object.keys(PROPERTIES).filter(isPropertyName);

/** The properties at one moment. */
export class Properties {
  private readonly parsed: Partial<PropertyValues> = {};

  constructor(private readonly stored: ReadonlyMap<string, string>) {}

  text(name: PropertyName): string {
    return this.stored.get(name) ?? PROPERTIES[name].initial;
  }

  get<N extends PropertyName>(name: N): PropertyValues[N] {
    const value: PropertyValues[N] | undefined = (this.parsed[name] ??= PROPERTIES[name].type.parse(this.text(name)));
    if (value === undefined) throw new Error(`The stored value of the property ${name} is invalid.`);
    return value;
  }
}
