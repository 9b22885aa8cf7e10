/** From a service or an interface to the addresses at which it answers. */
import { CANONICAL, canonicalNamed } from '../model/canonical-tmodels.js';
import type { Inquirer } from './inquirer.js';
import { keyIn, sameKey } from '../model/given-keys.js';
import { accessPointOf, type ClientAt } from './redirection.js';
import type { AccessPoint, BindingTemplate, BusinessService, KeyedReference, URLType } from './v2-types/structures.js';

/** Each is a whole name, in any case, or a key. Those that are given must all hold. */
export interface ResolveQuery {
  service?: string;
  /** A tModel, such as a WSDL portType or binding. `{namespace}name` picks one of several namesakes. */
  interface?: string;
  business?: string;
}

export interface Endpoint {
  url: string;
  URLType: URLType;
  serviceName: string;
  businessKey: string;
  serviceKey: string;
  bindingKey: string;
  /** The interfaces that the binding implements. */
  tModelKeys: string[];
}

const EXACT = ['exactNameMatch'];

/** The keys of the tModels that an interface's name stands for. */
export async function interfaceKeys(
  uddi: Inquirer,
  given: string,
  categories: KeyedReference[] = [],
): Promise<string[]> {
  const known = keyIn(given) ?? canonicalNamed(given);
  if (known !== undefined) return [known];
  const [, namespace, name = given] = /^\{(.+)\}(.+)$/.exec(given) ?? [];
  const categoryBag = namespace ? [{ tModelKey: CANONICAL.xmlNamespace, keyValue: namespace }] : [];
  const { tModelInfos } = await uddi.findTModel({
    name,
    categoryBag: [...categoryBag, ...categories],
    findQualifiers: EXACT,
  });
  return tModelInfos.map(({ tModelKey }) => tModelKey);
}

export async function businessKeys(uddi: Inquirer, given: string): Promise<string[]> {
  const key = keyIn(given);
  if (key !== undefined) return [key];
  const { businessInfos } = await uddi.findBusiness({ name: given, findQualifiers: EXACT });
  return businessInfos.map(({ businessKey }) => businessKey);
}

async function serviceKeys(
  uddi: Inquirer,
  { service, business }: ResolveQuery,
  tModelBag: string[],
): Promise<string[]> {
  const key = keyIn(service ?? '');
  if (key !== undefined && business === undefined) return [key];
  const name = key === undefined ? service : undefined;
  const findQualifiers = tModelBag.length > 1 ? [...EXACT, 'orAllKeys'] : EXACT;
  const found = new Set<string>();
  for (const businessKey of business === undefined ? [''] : await businessKeys(uddi, business)) {
    const { serviceInfos } = await uddi.findService({ businessKey, name, tModelBag, findQualifiers });
    for (const { serviceKey } of serviceInfos) found.add(serviceKey);
  }
  return [...found].filter((one) => key === undefined || sameKey(one, key));
}

function endpointOf(service: BusinessService, binding: BindingTemplate, { value, URLType }: AccessPoint): Endpoint {
  return {
    url: value,
    URLType,
    serviceName: service.names[0]?.value ?? '',
    businessKey: service.businessKey,
    serviceKey: service.serviceKey,
    bindingKey: binding.bindingKey,
    tModelKeys: binding.tModelInstanceInfos.map(({ tModelKey }) => tModelKey),
  };
}

/** A redirection that fails is left out, unless that leaves nothing: then its error is thrown. */
export async function resolve(uddi: Inquirer, clientAt: ClientAt, query: ResolveQuery): Promise<Endpoint[]> {
  if ((query.service ?? query.interface ?? query.business) === undefined) {
    throw new TypeError('resolve() needs a service, an interface or a business.');
  }
  const interfaces = query.interface === undefined ? undefined : await interfaceKeys(uddi, query.interface);
  if (interfaces?.length === 0) return [];
  const isWanted = ({ tModelInstanceInfos }: BindingTemplate): boolean =>
    interfaces?.some((key) => tModelInstanceInfos.some(({ tModelKey }) => sameKey(tModelKey, key))) ?? true;

  const services = await uddi.getServiceDetail(await serviceKeys(uddi, query, interfaces ?? []));
  const outcomes = await Promise.allSettled(
    services.flatMap((service) =>
      service.bindingTemplates
        .filter(isWanted)
        .map(async (binding) => endpointOf(service, binding, await accessPointOf(binding, uddi, clientAt))),
    ),
  );
  const endpoints = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
  if (endpoints.length === 0 && outcomes[0]?.status === 'rejected') throw outcomes[0].reason;
  return endpoints;
}
