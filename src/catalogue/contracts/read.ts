/** What anyone who may inquire can learn of stored WSDL. While an entity is deleted, its documents are not shown. */
import type { Registry } from '../../context/registry.js';
import { getEntities } from '../../inquiry/get-detail.js';
import { getStewardship } from '../../inquiry/overview.js';
import type { ContractRef, OperationDetail, Sample } from '../../model/contracts.js';
import type { BindingTemplate } from '../../model/entities.js';
import { quote, UddiError } from '../../model/errors.js';
import { sameKey } from '../../model/given-keys.js';
import { readContractVersions, readDocument, readHeads, readOperations } from '../../store/contracts/versions.js';
import type { Head, StoredVersion } from '../../store/contracts/versions.js';
import { curlLine } from '../../wsdl/contract/sample.js';

export type { Head, StoredVersion };

export interface ListedOperation extends OperationDetail {
  sample?: Sample & { curl?: string };
}

export interface Operations {
  /** The entity's own WSDL or, for a service that has none, those of the interfaces that it implements. */
  heads: Head[];
  operations: ListedOperation[];
  hasMore: boolean;
}

const MOST_INTERFACES = 100;
const NO_ADDRESS = 'http://HOST/PATH';

/** The address by which others know this node, as in discoveryURLs. */
export function baseUrlOf({ node }: Registry): string {
  const { origin, pathname } = new URL(node.properties.get('businessEntityURLPrefix'));
  return origin + (/^(.*)\/uddi\/inquiry\/?$/.exec(pathname)?.[1] ?? '');
}

export async function getDocument(
  registry: Registry,
  ref: ContractRef,
  version: number | undefined,
  name: string,
): Promise<string> {
  await getStewardship(registry, ref);
  const content = await readDocument(registry.inquiryDb, ref, version, name);
  if (content !== undefined) return content;
  const which = version === undefined ? '' : ` in version ${version}`;
  throw new UddiError(
    'E_invalidKeyPassed',
    `This node keeps no ${quote(name)}${which} for the ${ref.kind} ${ref.key}.`,
  );
}

/** Newest first. */
export async function getContractVersions(
  registry: Registry,
  ref: ContractRef,
  most: number,
  start?: number,
): Promise<StoredVersion[]> {
  await getStewardship(registry, ref);
  return readContractVersions(registry.inquiryDb, ref, most, start);
}

async function headsFor({ inquiryDb }: Registry, ref: ContractRef, bindings: BindingTemplate[]): Promise<Head[]> {
  const keys = new Set(bindings.flatMap((one) => one.tModelInstanceInfos.map(({ tModelKey }) => tModelKey)));
  const interfaces = [...keys].slice(0, MOST_INTERFACES).map((key): ContractRef => ({ kind: 'tModel', key }));
  const heads = await readHeads(inquiryDb, [ref, ...interfaces]);
  if (heads[0]?.kind === ref.kind) return heads.slice(0, 1);
  // A binding knows how its operations travel, and a portType does not.
  return heads.sort((a, b) => Number(b.definition.kind === 'binding') - Number(a.definition.kind === 'binding'));
}

/** The registered address counts for more than the document's, which may be another implementer's or out of date. */
function addressFor(
  ref: ContractRef,
  head: Head,
  bindings: BindingTemplate[],
  { port, address }: Sample,
): string | undefined {
  const registered = bindings.find(({ tModelInstanceInfos }) =>
    tModelInstanceInfos.some(({ tModelKey, instanceDetails }) =>
      head.kind === 'tModel' ? sameKey(tModelKey, head.key) : instanceDetails?.instanceParms === port,
    ),
  );
  return registered?.accessPoint?.value ?? (head.kind === ref.kind ? address : undefined);
}

export async function getOperations(
  registry: Registry,
  ref: ContractRef,
  skipped: number,
  most: number,
): Promise<Operations> {
  await getStewardship(registry, ref);
  const [service] = ref.kind === 'service' ? await getEntities(registry, 'service', [ref.key]) : [];
  const bindings = service?.bindingTemplates ?? [];
  const heads = await headsFor(registry, ref, bindings);
  const rows = heads.length === 0 ? [] : await readOperations(registry.inquiryDb, heads, skipped, most + 1);
  const operations = rows.slice(0, most).map(({ holder, detail }): ListedOperation => {
    const [head, { sample }] = [heads[holder], detail];
    if (!head || !sample) return detail;
    const address = addressFor(ref, head, bindings, sample);
    const curl = /^https?:\/\//i.test(address ?? NO_ADDRESS) ? curlLine(sample, address ?? NO_ADDRESS) : undefined;
    return { ...detail, sample: { ...sample, address, curl } };
  });
  return { heads, operations, hasMore: rows.length > most };
}
