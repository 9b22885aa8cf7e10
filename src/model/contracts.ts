/** Stored WSDL: its addresses, its operations, and how one version differs from another. */
import type { EntityRef } from './entities.js';
import { COLLECTIONS } from './history.js';
import { uuidOf } from './keys.js';

export const CONTRACT_KINDS = ['service', 'tModel'] as const;
export const CONTRACTS_PATH = '/uddi/contracts';
/** Whatever the document was called, so that its address outlasts a renaming. */
export const MAIN_FILE = 'main.wsdl';

/** An entity that can have a WSDL. */
export interface ContractRef extends EntityRef {
  kind: (typeof CONTRACT_KINDS)[number];
}

export function hasContract(ref: EntityRef): ref is ContractRef {
  return ref.kind === 'service' || ref.kind === 'tModel';
}

/** Without a version, the newest. The documents of a version are in one folder, and import each other by name. */
export function contractPath({ kind, key }: ContractRef, version?: number, name = MAIN_FILE): string {
  const folder = `${CONTRACTS_PATH}/${COLLECTIONS[kind]}/${uuidOf(key).toLowerCase()}`;
  return `${folder}/${version === undefined ? '' : `${version}/`}${name}`;
}

/** At this node or another. */
export function isContractUrl(url: string): boolean {
  return /\/uddi\/contracts\/(services|tmodels)\/[\dA-Fa-f-]{36}\/(\d+\/)?[\w-]+\.wsdl$/.test(url);
}

export const DEFINITION_KINDS = ['portType', 'binding', 'service'] as const;

/** What an entity stands for in its WSDL. */
export interface DefinitionName {
  kind: (typeof DEFINITION_KINDS)[number];
  namespace: string;
  name: string;
}

/** The gravest first. */
export const VERDICTS = ['breaking', 'unknown', 'compatible'] as const;
export type Verdict = (typeof VERDICTS)[number];

export const VERDICT_WORDS: Record<Verdict, string> = {
  breaking: 'Breaking',
  unknown: 'Cannot judge',
  compatible: 'Compatible',
};

export interface ContractChange {
  /** Whether it breaks those who call by the earlier version. */
  verdict: Verdict;
  message: string;
}

export interface ContractVersion {
  version: number;
  time: string;
  /** How it differs from the one before. */
  changes: ContractChange[];
}

export interface MessageField {
  /** An attribute's starts with @. */
  name: string;
  /** How many fields it is inside of. */
  depth: number;
  type: string;
  required: boolean;
  repeated: boolean;
  /** What its type allows, in words. */
  rule?: string;
  documentation?: string;
}

export interface Sample {
  /** The port that it is for, if the WSDL has one. */
  port?: string;
  address?: string;
  contentType: string;
  /** The SOAPAction header of SOAP 1.1, with its quotes. */
  soapAction?: string;
  envelope: string;
}

export interface OperationDetail {
  name: string;
  portType: string;
  documentation?: string;
  input: MessageField[];
  output: MessageField[];
  faults: string[];
  sample?: Sample;
  /** What is left out or guessed. */
  notes: string[];
}
