/** Has the registry compare a WSDL with the one that it keeps, and keep this one. */
import { contractPath, DEFINITION_KINDS, type ContractChange } from '../model/contracts.js';
import { messageOf, UddiError } from '../model/errors.js';
import { sameKey } from '../model/given-keys.js';
import type { Bundle } from './contract/bundle.js';
import { checkSize, type Holder, type Keeper, type StoredWsdl, type StoreRequest } from './contract/keeper.js';
import { WsdlError } from './definitions.js';
import type { WsdlEntry } from './target.js';

export interface ContractOptions {
  /** Unless false, a registry that can keep the documents does so. */
  store?: boolean;
  /** Refuse a WSDL that would break those who call by the stored one. */
  failOnBreaking?: boolean;
}

/** The documents, and who is to keep them. */
export interface Keeping {
  keeper: Keeper;
  /** Absent if they are to be neither stored nor compared. */
  bundle?: Bundle;
}

export interface ContractReport {
  /** Absent if the registry keeps no documents, or was told not to. */
  stored?: StoredWsdl;
  /** How it differs from the stored version, the gravest first. Absent if the registry did not compare. */
  changes?: ContractChange[];
}

export interface Defined extends WsdlEntry {
  /** Of the definition that it stands for. */
  namespace?: string;
}

/** The refusal that `failOnBreaking` asks for. */
export class BreakingChangeError extends WsdlError {
  /** `changes` has the harmless ones too. */
  constructor(readonly changes: ContractChange[]) {
    const breaking = changes.flatMap(({ verdict, message }) => (verdict === 'breaking' ? message : []));
    super(`The WSDL would break its callers, so nothing was published. ${breaking.join(' ')}`);
  }
}

export function copyUrlOf({ baseUrl }: Keeper, key: string): string {
  return baseUrl + contractPath({ kind: 'tModel', key });
}

function holdersIn(entries: Defined[]): Holder[] {
  return entries.flatMap(({ kind: given, namespace = '', name, key, outcome }) => {
    const kind = DEFINITION_KINDS.find((one) => one === given);
    return kind && outcome !== 'reused' ? { kind, namespace, name, key, isNew: outcome === 'created' } : [];
  });
}

/** An entry whose definition has changed is `updated`, though UDDI records nothing of that change. */
export async function publishContract(
  { keeper, bundle }: Keeping,
  entries: Defined[],
  mode: Exclude<StoreRequest['mode'], 'outdate'>,
  newService = false,
): Promise<ContractReport & { entries: Defined[] }> {
  const holders = holdersIn(entries);
  if (!bundle || holders.length === 0) return { entries };
  const { files } = bundle;
  const businessKey = entries.find(({ kind }) => kind === 'business')?.key ?? '';
  checkSize(files, keeper.maxBytes);
  const { changedKeys, ...report } = await keeper.store({ mode, files, holders, businessKey, newService });
  const differs = ({ key, outcome }: Defined): boolean =>
    mode !== 'compare' && outcome === 'unchanged' && changedKeys.some((one) => sameKey(one, key));
  return { ...report, entries: entries.map((entry) => (differs(entry) ? { ...entry, outcome: 'updated' } : entry)) };
}

/** The failure, with what has become of the publishing. */
export function withSequel(cause: unknown, sequel: string): UddiError {
  const { code, details } = cause instanceof UddiError ? cause : new WsdlError('');
  return new UddiError(code, `${messageOf(cause)} ${sequel}`, { ...details, cause });
}

/** After a publishing that stored nothing, an earlier version must not pass for the current one. Returns warnings. */
export async function outdateContract(keeper: Keeper, entries: Defined[]): Promise<string[]> {
  const holders = holdersIn(entries).filter(({ isNew }) => !isNew);
  if (holders.length === 0) return [];
  return keeper.store({ mode: 'outdate', files: [], holders, businessKey: '', newService: false }).then(
    ({ changedKeys }) =>
      changedKeys.length > 0 ? ['The WSDL that was stored earlier is still served, and is marked as outdated.'] : [],
    (error: unknown) => [`If a WSDL was stored earlier, it could not be marked as outdated. ${messageOf(error)}`],
  );
}
