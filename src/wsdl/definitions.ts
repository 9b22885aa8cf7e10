/** The parts of WSDL 1.1 that UDDI records. */
import { UddiError } from '../model/errors.js';

/** A WSDL document cannot be read, or cannot be published as asked. */
export class WsdlError extends UddiError {
  override readonly name = 'WsdlError';

  constructor(message: string, cause?: unknown) {
    super('E_fatalError', message, { cause });
  }
}

export interface QName {
  /** Empty if the document has no targetNamespace. */
  namespace: string;
  name: string;
}

export interface Definition extends QName {
  documentation?: string;
  /** Where others can fetch the document that holds it, if that is known. */
  documentUrl?: string;
}

export type Protocol = 'SOAP 1.1' | 'SOAP 1.2' | 'HTTP';

export interface WsdlBinding extends Definition {
  portType: QName;
  /** Undefined for any other extension, such as an EJB binding. */
  protocol?: Protocol;
  /** The URI of a SOAP binding's transport. */
  transport?: string;
}

export interface WsdlPort {
  name: string;
  documentation?: string;
  binding: QName;
  address?: string;
}

export interface WsdlService extends Definition {
  ports: WsdlPort[];
}

/** Something that is left out, while the rest is published. */
export interface Skipped {
  kind: 'import' | 'portType' | 'binding' | 'service' | 'port';
  name: string;
  reason: string;
}

/** A document together with all that it imports. */
export interface Wsdl {
  portTypes: Definition[];
  bindings: WsdlBinding[];
  services: WsdlService[];
  skipped: Skipped[];
}

export function clarkName({ namespace, name }: QName): string {
  return namespace === '' ? name : `{${namespace}}${name}`;
}
