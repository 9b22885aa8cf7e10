import { badRequest, quote, UddiError } from '../model/errors.js';
import { XML_DECLARATION } from '../wire/xml-writer.js';
import type { XmlElement } from '../wire/xml.js';

export const SOAP_NAMESPACE = 'http://schemas.xmlsoap.org/soap/envelope/';
export const XML_CONTENT_TYPE = 'text/xml; charset=utf-8';

/** A breach of SOAP itself. Its fault has no detail, since the UDDI message was never looked at. */
export class SoapError extends UddiError {
  constructor(
    readonly faultcode: 'VersionMismatch' | 'MustUnderstand' | 'Client',
    message: string,
  ) {
    super('E_fatalError', message);
  }
}

function soapAttribute(element: XmlElement, name: string): string | undefined {
  return element.attributes.get(`{${SOAP_NAMESPACE}}${name}`)?.trim();
}

function soapChild(envelope: XmlElement, name: string): XmlElement | undefined {
  return envelope.children.find((child) => child.namespace === SOAP_NAMESPACE && child.name === name);
}

/** The one element in the Body of a SOAP 1.1 envelope, or the Body itself if that `mayBeEmpty` and is. */
export function bodyOf(envelope: XmlElement, mayBeEmpty = false): XmlElement {
  if (envelope.name !== 'Envelope') throw badRequest(`The root element is <${envelope.name}>, not a SOAP <Envelope>.`);
  if (envelope.namespace !== SOAP_NAMESPACE) {
    throw new SoapError(
      'VersionMismatch',
      `The envelope's namespace is ${quote(envelope.namespace)}; UDDI uses SOAP 1.1, ${SOAP_NAMESPACE}.`,
    );
  }
  const body = soapChild(envelope, 'Body');
  const [message = mayBeEmpty ? body : undefined, extra] = body?.children ?? [];
  if (!message) throw badRequest('The SOAP <Body> is missing or empty.');
  if (extra) throw badRequest(`The SOAP <Body> may hold one element, but <${extra.name}> follows <${message.name}>.`);
  return message;
}

/** Refuses the SOAP features that UDDI rules out in a request. */
export function checkRequestEnvelope(envelope: XmlElement, message: XmlElement): void {
  for (const header of soapChild(envelope, 'Header')?.children ?? []) {
    if (soapAttribute(header, 'actor') !== undefined) {
      throw new SoapError('Client', `The header <${header.name}> names an actor, which UDDI does not support.`);
    }
    if (['1', 'true'].includes(soapAttribute(header, 'mustUnderstand') ?? '')) {
      throw new SoapError(
        'MustUnderstand',
        `The header <${header.name}> is marked mustUnderstand, and is not understood.`,
      );
    }
  }
  // The nearest encodingStyle counts, and an empty one makes no claim.
  const inherited = [message, message.parent, envelope].map((one) => one && soapAttribute(one, 'encodingStyle'));
  if (inherited.find((style) => style !== undefined) || claims(message, 'encodingStyle')) {
    throw new SoapError('Client', 'UDDI messages are literal XML, so they may not have an encodingStyle.');
  }
  if (claims(message, 'actor')) throw new SoapError('Client', 'UDDI does not support the SOAP actor attribute.');
}

function claims(element: XmlElement, attribute: string): boolean {
  return (
    (element.attributes.size > 0 && !!soapAttribute(element, attribute)) ||
    element.children.some((child) => claims(child, attribute))
  );
}

export function writeEnvelope(body: string): string {
  return `${XML_DECLARATION}<soap:Envelope xmlns:soap="${SOAP_NAMESPACE}"><soap:Body>${body}</soap:Body></soap:Envelope>`;
}
