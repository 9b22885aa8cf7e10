/** Tells a service that was published before from another of the same name. */
import type { BindingTemplate, BusinessService, TModel } from '../model/entities.js';
import { isRefusal, quote } from '../model/errors.js';
import { sameKey } from '../model/given-keys.js';
import { findServiceOf } from '../model/queries.js';
import { clarkName, WsdlError } from './definitions.js';
import { businessService } from './mapping.js';
import { sameIdentity } from './merge.js';
import { sourceOf } from './overview.js';
import type { PlannedService } from './plan.js';
import type { WsdlTarget } from './target.js';

export interface NamesakeOptions {
  /** A service of the same name at another address is another service, and stays. */
  newService?: boolean;
  /** The keys of services and tModels that this WSDL updates, though its address or URL is new. */
  replace?: readonly string[];
}

export interface Published {
  service: BusinessService;
  /** Those that its bindings refer to, by key in lower case. */
  tModels: Map<string, TModel>;
}

const TOOLKIT_NAMESPACES = [
  /^$/,
  /^https?:\/\/(www\.)?tempuri\.(org|com)(\/|$)/i,
  /^https?:\/\/microsoft\.com\/webservices\/?$/i,
  /^(https?:\/\/|urn:)DefaultNamespace\/?$/i,
  /^https?:\/\/ws\.apache\.org\/axis2\/?$/i,
  /^https?:\/\/www\.example\.org\/NewWSDLFile\d*\/?$/i,
];

/** Toolkits put unrelated services in a default namespace, so there a name alone proves nothing. */
export function isToolkitNamespace(namespace = ''): boolean {
  return TOOLKIT_NAMESPACES.some((pattern) => pattern.test(namespace));
}

/** Each is asked for alone, since one that was destroyed would fail the whole call. */
async function tModelsOf(target: WsdlTarget, bindings: BindingTemplate[]): Promise<Map<string, TModel>> {
  const tModels = new Map<string, TModel>();
  for (const key of new Set(bindings.flatMap((one) => one.tModelInstanceInfos.map(({ tModelKey }) => tModelKey)))) {
    try {
      for (const tModel of await target.getTModelDetail([key])) tModels.set(key.toLowerCase(), tModel);
    } catch (error) {
      if (!isRefusal(error, 'E_invalidKeyPassed')) throw error;
    }
  }
  return tModels;
}

async function namesakesOf(target: WsdlTarget, businessKey: string, planned: PlannedService): Promise<Published[]> {
  if (businessKey === '') return [];
  const wanted = businessService(planned);
  const { serviceInfos } = await target.findService(findServiceOf({ businessKey, categoryBag: wanted.categoryBag }));
  if (serviceInfos.length === 0) return [];
  const namesakes: Published[] = [];
  for (const service of await target.getServiceDetail(serviceInfos.map(({ serviceKey }) => serviceKey))) {
    // A projection is another business's service.
    if (!sameKey(service.businessKey, businessKey) || !sameIdentity(service, wanted)) continue;
    namesakes.push({ service, tModels: await tModelsOf(target, service.bindingTemplates) });
  }
  return namesakes;
}

function addressesOf({ service }: Published): string[] {
  return service.bindingTemplates.flatMap(({ accessPoint }) => accessPoint?.value ?? []);
}

function whereIs(published: Published): string {
  const [address] = addressesOf(published);
  return address === undefined ? 'no address' : quote(address);
}

/** The service to update, if there is one. Throws a WsdlError if only the publisher can know. */
export async function recognise(
  target: WsdlTarget,
  businessKey: string,
  planned: PlannedService,
  { newService, replace = [] }: NamesakeOptions,
): Promise<{ published?: Published; warning?: string }> {
  const namesakes = await namesakesOf(target, businessKey, planned);
  const named = namesakes.find(({ service }) => replace.some((key) => sameKey(key, service.serviceKey)));
  if (named || namesakes.length === 0) return { published: named };

  const addresses = planned.ports.map(({ accessPoint }) => accessPoint.value);
  const urls = planned.ports.flatMap(({ binding }) => binding.documentUrl ?? []);
  const atAddress = namesakes.filter((one) => addressesOf(one).some((address) => addresses.includes(address)));
  const fromUrl = namesakes.filter(({ tModels }) =>
    [...tModels.values()].some((tModel) => urls.some((url) => url === sourceOf(tModel))),
  );
  const certain = atAddress.find((one) => fromUrl.includes(one));
  if (certain || newService) return { published: certain ?? atAddress[0] };

  const isVague = isToolkitNamespace(planned.namespace);
  const tied = [...atAddress, ...fromUrl];
  const [published, another] = tied.length > 0 || isVague ? tied : namesakes;
  if (!published || another) {
    const list = namesakes.map((one) => `${one.service.serviceKey} at ${whereIs(one)}`).join(', ');
    throw new WsdlError(
      `The business already has a service ${quote(clarkName(planned))}: ${list}. ` +
        'If this is another service, publish it as a new one (--new-service). ' +
        'If that service has moved, name it as the one to replace (--replace KEY).',
    );
  }
  if (atAddress.length > 0 || (fromUrl.length > 0 && !isVague)) return { published };
  return {
    published,
    warning:
      `The service ${planned.name} moves from ${whereIs(published)} to ${quote(addresses[0] ?? '')}. ` +
      'To have both, publish the other as a new service (--new-service).',
  };
}
