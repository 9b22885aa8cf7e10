/** From one document's XML to its definitions. */
import { quote } from '../model/errors.js';
import { cut, strip } from '../model/text.js';
import { namespaceOf, type XmlElement } from '../wire/xml.js';
import {
  WsdlError,
  type Definition,
  type Protocol,
  type QName,
  type Wsdl,
  type WsdlBinding,
  type WsdlPort,
} from './definitions.js';

export const WSDL = 'http://schemas.xmlsoap.org/wsdl/';
const PROTOCOLS = new Map<string, Protocol>([
  [`${WSDL}soap/`, 'SOAP 1.1'],
  [`${WSDL}soap12/`, 'SOAP 1.2'],
  [`${WSDL}http/`, 'HTTP'],
]);
const LONGEST_DESCRIPTION = 255;
const LONGEST_DOCUMENTATION = 2000;

export interface WsdlDocument extends Omit<Wsdl, 'skipped'> {
  namespace: string;
  /** Its wsdl:imports, as written. */
  imports: { namespace: string; location: string }[];
}

export function childrenOf(parent: XmlElement, name: string): XmlElement[] {
  return parent.children.filter((child) => child.namespace === WSDL && child.name === name);
}

export function attribute(element: XmlElement | undefined, name: string): string {
  return strip(element?.attributes.get(name) ?? '');
}

function allText(element: XmlElement): string {
  return [element.text, ...element.children.map(allText)].join(' ');
}

export function plainText(elements: XmlElement[], longest = LONGEST_DOCUMENTATION): string | undefined {
  return cut(elements.map(allText).join(' ').replace(/\s+/g, ' ').trim(), longest) || undefined;
}

function documentationOf(element: XmlElement): string | undefined {
  return plainText(childrenOf(element, 'documentation'), LONGEST_DESCRIPTION);
}

/** With an undeclared prefix it names nothing, so that only what depends on it is left out. */
export function reference(element: XmlElement, name: string, own = targetNamespaceOf(element)): QName {
  const written = attribute(element, name);
  const colon = written.indexOf(':');
  const namespace = namespaceOf(element.prefixes, written.slice(0, Math.max(colon, 0)));
  if (namespace === undefined) return { namespace: '', name: written };
  // Hand-written files often leave the prefix off a name of their own, while WSDL's is the default namespace.
  const meant = colon < 0 && [WSDL, ''].includes(namespace) ? own : strip(namespace);
  return { namespace: meant, name: written.slice(colon + 1) };
}

function targetNamespaceOf(element: XmlElement): string {
  return element.parent ? targetNamespaceOf(element.parent) : attribute(element, 'targetNamespace');
}

function protocolOf(binding: XmlElement): Pick<WsdlBinding, 'protocol' | 'transport'> {
  const extension = binding.children.find(({ name, namespace }) => name === 'binding' && PROTOCOLS.has(namespace));
  const protocol = PROTOCOLS.get(extension?.namespace ?? '');
  return { protocol, transport: (protocol !== 'HTTP' && attribute(extension, 'transport')) || undefined };
}

export function addressOf(port: XmlElement): XmlElement | undefined {
  return port.children.find((child) => child.name === 'address' && child.attributes.has('location'));
}

function portOf(port: XmlElement): WsdlPort {
  return {
    name: attribute(port, 'name'),
    documentation: documentationOf(port),
    binding: reference(port, 'binding'),
    address: attribute(addressOf(port), 'location') || undefined,
  };
}

export function isSchema(root: XmlElement): boolean {
  return root.name === 'schema' && root.namespace.endsWith('/XMLSchema');
}

/** Where a WSDL or a schema names another document. */
export interface Link {
  element: XmlElement;
  /** The attribute that holds the location. */
  holder: string;
  namespace: string;
  location: string;
}

export function linksIn(root: XmlElement): Link[] {
  const holder = isSchema(root) ? 'schemaLocation' : 'location';
  return root.children.flatMap((element): Link[] => {
    if (element.namespace !== root.namespace) return [];
    if (element.name === 'types') return element.children.filter(isSchema).flatMap(linksIn);
    const location = ['import', 'include', 'redefine'].includes(element.name) ? attribute(element, holder) : '';
    const namespace =
      attribute(element, 'namespace') || (element.name === 'import' ? '' : attribute(root, 'targetNamespace'));
    return location === '' ? [] : [{ element, holder, namespace, location }];
  });
}

export function definitionsIn(root: XmlElement, documentUrl: string | undefined): WsdlDocument {
  if (root.namespace === 'http://www.w3.org/ns/wsdl') {
    throw new WsdlError('It is WSDL 2.0, and the UDDI mapping is defined for WSDL 1.1 only.');
  }
  if (root.namespace !== WSDL || root.name !== 'definitions') {
    const namespace = root.namespace === '' ? 'no namespace' : `the namespace ${quote(root.namespace)}`;
    throw new WsdlError(`Its root element is <${root.name}> in ${namespace}, not <definitions> in ${WSDL}.`);
  }
  const definition = (element: XmlElement): Definition => ({
    namespace: targetNamespaceOf(root),
    name: attribute(element, 'name'),
    documentation: documentationOf(element),
    documentUrl,
  });
  return {
    namespace: targetNamespaceOf(root),
    imports: childrenOf(root, 'import')
      .map((one) => ({ namespace: attribute(one, 'namespace'), location: attribute(one, 'location') }))
      .filter(({ location }) => location !== ''),
    portTypes: childrenOf(root, 'portType').map(definition),
    bindings: childrenOf(root, 'binding').map((binding) => ({
      ...definition(binding),
      ...protocolOf(binding),
      portType: reference(binding, 'type'),
    })),
    services: childrenOf(root, 'service').map((service) => ({
      ...definition(service),
      documentation: documentationOf(service) ?? documentationOf(root),
      ports: childrenOf(service, 'port').map(portOf),
    })),
  };
}
