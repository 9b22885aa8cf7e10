/** What each WSDL definition becomes, by the OASIS note "Using WSDL in a UDDI Registry", version 2.0.2. */
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { BindingTemplate, BusinessService, KeyedReference, TModel } from '../model/entities.js';
import { bindingOf, serviceOf, tModelOf } from '../model/drafts.js';
import { sameKey } from '../model/given-keys.js';
import type { Definition, QName } from './definitions.js';
import type { PlannedBinding, PlannedPort, PlannedService } from './plan.js';

/** The note's one SOAP protocol tModel predates SOAP 1.2, so a keyword tells the two apart. */
const SOAP_12 = { tModelKey: CANONICAL.generalKeywords, keyName: 'uddi-registry:soapVersion', keyValue: '1.2' };
const WSDL_SPEC = { tModelKey: CANONICAL.types, keyName: 'uddi-org:types', keyValue: 'wsdlSpec' };
export const TRANSPORT = { tModelKey: CANONICAL.types, keyName: 'uddi-org:types', keyValue: 'transport' };

const MAPPED_SETS = [
  CANONICAL.wsdlTypes,
  CANONICAL.xmlNamespace,
  CANONICAL.xmlLocalName,
  CANONICAL.portTypeReference,
  CANONICAL.protocolCategory,
  CANONICAL.transportCategory,
];

const KNOWN_TRANSPORTS: [uri: RegExp, tModelKey: string][] = [
  [/^https?:\/\/schemas\.xmlsoap\.org\/(wsdl\/)?soap(12)?\/http\/?$/i, CANONICAL.http],
  [/^http:\/\/www\.w3\.org\/2003\/05\/soap\/bindings\/http\/?$/i, CANONICAL.http],
  [/^http:\/\/schemas\.xmlsoap\.org\/soap\/smtp\/?$/i, CANONICAL.smtp],
  [/^http:\/\/schemas\.xmlsoap\.org\/soap\/ftp\/?$/i, CANONICAL.ftp],
];

/** The tModels that a binding, and each port of it, refers to. */
export interface BindingKeys {
  portType: string;
  transport?: string;
}

export function canonicalTransport(uri: string): string | undefined {
  return KNOWN_TRANSPORTS.find(([pattern]) => pattern.test(uri))?.[1];
}

/** Whether the WSDL decides this category. The others are the publisher's own. */
export function isMapped({ tModelKey, keyName, keyValue }: KeyedReference): boolean {
  if (sameKey(tModelKey, CANONICAL.generalKeywords)) return keyName === SOAP_12.keyName;
  if (sameKey(tModelKey, CANONICAL.types)) return [WSDL_SPEC.keyValue, TRANSPORT.keyValue].includes(keyValue);
  return MAPPED_SETS.some((key) => sameKey(key, tModelKey));
}

export function wsdlType(keyValue: 'portType' | 'binding' | 'service'): KeyedReference {
  return { tModelKey: CANONICAL.wsdlTypes, keyName: 'WSDL type', keyValue };
}

function identity(type: 'portType' | 'binding' | 'service', { namespace }: QName): KeyedReference[] {
  const inNamespace = { tModelKey: CANONICAL.xmlNamespace, keyName: `${type} namespace`, keyValue: namespace };
  return namespace === '' ? [wsdlType(type)] : [wsdlType(type), inNamespace];
}

function tModelFor({ name, documentation, documentUrl }: Definition, categoryBag: KeyedReference[]): TModel {
  const overviewDoc = documentUrl === undefined ? undefined : { overviewURL: documentUrl };
  return tModelOf({ name, description: documentation, overviewDoc, categoryBag });
}

/** A transport that UDDI has no tModel for gets one, named by its URI. */
export function transportTModel(uri: string): TModel {
  return tModelOf({ name: uri, categoryBag: [TRANSPORT] });
}

export function portTypeTModel(portType: Definition): TModel {
  return tModelFor(portType, identity('portType', portType));
}

export function bindingTModel(binding: PlannedBinding, { portType, transport }: BindingKeys): TModel {
  const protocol = binding.protocol === 'HTTP' ? CANONICAL.httpProtocol : CANONICAL.soapProtocol;
  return tModelFor(binding, [
    ...identity('binding', binding),
    { tModelKey: CANONICAL.portTypeReference, keyName: 'portType reference', keyValue: portType },
    WSDL_SPEC,
    { tModelKey: CANONICAL.protocolCategory, keyName: 'protocol', keyValue: protocol },
    ...(transport === undefined
      ? []
      : [{ tModelKey: CANONICAL.transportCategory, keyName: 'transport', keyValue: transport }]),
    ...(binding.protocol === 'SOAP 1.2' ? [SOAP_12] : []),
  ]);
}

export function portTemplate(port: PlannedPort, keys: BindingKeys & { binding: string }): BindingTemplate {
  const { accessPoint } = port;
  return bindingOf({
    description: port.documentation,
    accessPoint,
    tModelInstanceInfos: [
      { tModelKey: keys.binding, instanceDetails: { instanceParms: port.name } },
      keys.portType,
      // The URLType cannot name this transport, so its tModel does.
      ...(accessPoint.URLType === 'other' && keys.transport !== undefined ? [keys.transport] : []),
    ],
  });
}

export function businessService(service: PlannedService): BusinessService {
  const localName = { tModelKey: CANONICAL.xmlLocalName, keyName: 'service local name', keyValue: service.name };
  const categoryBag = [...identity('service', service), localName];
  return serviceOf({ name: service.name, description: service.documentation, categoryBag });
}
