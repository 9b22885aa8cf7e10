/** What publishing needs of a registry that keeps WSDL. UDDI has no call for that. */
import type { ContractChange, DefinitionName } from '../../model/contracts.js';
import { describeSize } from '../../model/text.js';
import { WsdlError } from '../definitions.js';
import type { ContractFile } from './bundle.js';

export interface KeeperFacts {
  /** What comes before the path of a stored document. */
  baseUrl: string;
  /** The most that a WSDL and its imports may hold together. */
  maxBytes: number;
}

export interface Holder extends DefinitionName {
  /** Of its service or tModel. Empty for one that a rehearsal would create. */
  key: string;
  /** This publishing creates it. */
  isNew: boolean;
}

export const STORE_MODES = ['store', 'rehearse', 'compare', 'outdate'] as const;

export interface StoreRequest {
  /** A rehearsal is refused as the storing would be. A comparison needs no quota. `outdate` has no files: it tells of a publishing without them. */
  mode: (typeof STORE_MODES)[number];
  files: ContractFile[];
  holders: Holder[];
  /** Of the business that offers the services, if it exists. */
  businessKey: string;
  /** A namesake is another service, and no earlier version of this. */
  newService: boolean;
}

export interface StoredWsdl {
  outcome: 'created' | 'updated' | 'unchanged';
  /** The address of its newest version. Empty for what a dry run would create. */
  url: string;
  version: number;
}

export interface StoreReport {
  stored?: StoredWsdl;
  changes: ContractChange[];
  /** The holders whose own definitions differ, or whose stored WSDL is now marked as outdated. */
  changedKeys: string[];
}

export interface Keeper extends KeeperFacts {
  /** Its `baseUrl` leads to it only from its own machine, and the publisher is on another. */
  isMisnamed?: boolean;
  store(request: StoreRequest): Promise<StoreReport>;
}

export function isLoopbackUrl(url: string): boolean {
  return URL.canParse(url) && /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?])$/.test(new URL(url).hostname);
}

export function sizeOf(files: ContractFile[]): number {
  return files.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
}

export function checkSize(files: ContractFile[], maxBytes: number): void {
  const size = sizeOf(files);
  if (size <= maxBytes) return;
  throw new WsdlError(
    `The WSDL and its imports hold ${size} bytes, and the property wsdlMaxBytes allows ${describeSize(maxBytes)}.`,
  );
}
