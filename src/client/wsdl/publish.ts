/** The third step: makes a registry hold a plan. Only what differs is saved, so it can be run again and again. */
import type { BindingTemplate, TModel } from '../../model/entities.js';
import { quote } from '../../model/errors.js';
import type { BusinessInfo } from '../../model/messages.js';
import { cut, fold, strip } from '../../model/text.js';
import { businessOf } from '../drafts.js';
import { looksLikeKey, sameKey } from '../keys.js';
import { WsdlError, type Skipped } from './definitions.js';
import * as mapping from './mapping.js';
import type { PlannedBinding, WsdlPlan } from './plan.js';
import { publishService } from './publish-service.js';
import { publishTModel } from './publish-tmodels.js';
import { withoutSaving, type WsdlEntry, type WsdlTarget } from './target.js';

export interface PublishOptions {
  /** The name or key of one of the publisher's businesses. A new name makes one. Not needed for interfaces alone. */
  business?: string;
  /** Tell what would be done, and save nothing. */
  dryRun?: boolean;
}

export interface WsdlReport {
  entries: WsdlEntry[];
  skipped: Skipped[];
  warnings: string[];
}

/** Undefined if it has yet to be made. */
function ownBusiness(owned: BusinessInfo[], given: string): BusinessInfo | undefined {
  if (given === '') throw new WsdlError('The WSDL defines a service, so name the business that offers it.');
  if (looksLikeKey(given)) {
    const business = owned.find(({ businessKey }) => sameKey(businessKey, given));
    if (!business) throw new WsdlError(`You own no business with the key ${given}.`);
    return business;
  }
  const named = owned.filter(({ names }) => names.some(({ value }) => fold(value) === fold(given)));
  if (named.length <= 1) return named[0];
  const keys = named.map(({ businessKey }) => businessKey).join(', ');
  throw new WsdlError(`You own ${named.length} businesses named ${quote(given)}. Give the key of one: ${keys}.`);
}

async function publishBusiness(target: WsdlTarget, owned: BusinessInfo[], given = ''): Promise<WsdlEntry> {
  const name = cut(strip(given), 255);
  const own = ownBusiness(owned, name);
  if (own) return { kind: 'business', name: own.names[0]?.value ?? name, key: own.businessKey, outcome: 'unchanged' };
  const [saved] = await target.saveBusiness([businessOf({ name })]);
  return { kind: 'business', name, key: saved?.businessKey ?? '', outcome: 'created' };
}

/** In a replicated registry, the business that was meant may be in another node's custody. */
async function namesakeWarnings(target: WsdlTarget, business: WsdlEntry | undefined): Promise<string[]> {
  if (business?.outcome !== 'created') return [];
  const { businessInfos } = await target.findBusiness({
    findQualifiers: ['exactNameMatch'],
    names: [{ value: business.name }],
    identifierBag: [],
    categoryBag: [],
    tModelBag: [],
    discoveryURLs: [],
  });
  const other = businessInfos.find(({ businessKey }) => businessKey !== business.key);
  if (!other) return [];
  return [
    `The business ${other.businessKey} is also named ${quote(business.name)}, but belongs to another publisher or node.`,
  ];
}

/** UDDI has no transaction across calls. After a refusal, what was saved stays, and the next run takes it up. */
export async function publishPlan(
  registry: WsdlTarget,
  plan: WsdlPlan,
  options: PublishOptions = {},
): Promise<WsdlReport> {
  const target = options.dryRun ? withoutSaving(registry) : registry;
  const { businessInfos, tModelInfos } = await target.getRegisteredInfo();
  const business =
    plan.services.length > 0 ? await publishBusiness(target, businessInfos, options.business) : undefined;
  const entries = business ? [business] : [];

  /** By the definition, or by the transport's URI. */
  const keys = new Map<unknown, string>();
  const keyOf = async (definition: unknown, kind: WsdlEntry['kind'], tModel: TModel): Promise<string> => {
    const known = keys.get(definition);
    if (known !== undefined) return known;
    const placed = await publishTModel(target, tModelInfos, tModel);
    entries.push({ kind, name: tModel.name.value, ...placed });
    keys.set(definition, placed.key);
    return placed.key;
  };
  const transportKey = async (uri: string): Promise<string> =>
    mapping.canonicalTransport(uri) ?? keyOf(uri, 'transport', mapping.transportTModel(uri));
  const keysOf = async (binding: PlannedBinding): Promise<mapping.BindingKeys & { binding: string }> => {
    const portType = await keyOf(binding.portType, 'portType', mapping.portTypeTModel(binding.portType));
    const transport = binding.transport === undefined ? undefined : await transportKey(binding.transport);
    const tModel = mapping.bindingTModel(binding, { portType, transport });
    return { portType, transport, binding: await keyOf(binding, 'binding', tModel) };
  };

  for (const portType of plan.portTypes) await keyOf(portType, 'portType', mapping.portTypeTModel(portType));
  for (const binding of plan.bindings) await keysOf(binding);
  for (const service of plan.services) {
    const templates = new Map<string, BindingTemplate>();
    for (const port of service.ports) templates.set(port.name, mapping.portTemplate(port, await keysOf(port.binding)));
    entries.push(...(await publishService(target, business?.key ?? '', service, templates)));
  }
  return {
    entries,
    skipped: plan.skipped,
    warnings: [...plan.warnings, ...(await namesakeWarnings(target, business))],
  };
}
