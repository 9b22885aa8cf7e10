/** The third step: makes a registry hold a plan. Only what differs is saved, so it can be run again and again. */
import type { BindingTemplate, TModel } from '../model/entities.js';
import { isRefusal, messageOf, quote, UddiError } from '../model/errors.js';
import { businessOf } from '../model/drafts.js';
import { keyIn, sameKey, standsFor } from '../model/given-keys.js';
import { WsdlError, type Definition, type Skipped } from './definitions.js';
import * as mapping from './mapping.js';
import { sameIdentity } from './merge.js';
import { urlWarnings, type PlannedBinding, type PlannedService, type WsdlPlan } from './plan.js';
import { chooseBusiness, type ChosenBusiness } from './publish-business.js';
import { BreakingChangeError, copyUrlOf, outdateContract, publishContract, withSequel } from './publish-contract.js';
import type { ContractOptions, ContractReport, Defined, Keeping } from './publish-contract.js';
import { entriesOf, serviceChange, type ServiceChange } from './publish-service.js';
import { publishTModel, type Holdings, type Placed } from './publish-tmodels.js';
import { checkQuota } from './quota.js';
import type { ReadOptions } from './read.js';
import { recognise, type NamesakeOptions, type Published } from './recognise.js';
import { voidedSignatures } from './signatures.js';
import { withoutSaving, type WsdlEntry, type WsdlTarget } from './target.js';

export interface PublishOptions extends NamesakeOptions, ContractOptions, ReadOptions {
  /** The name or key of one of the publisher's businesses. A new name makes one. Not needed for interfaces alone. */
  business?: string;
  /** Tell what would be done, and save nothing. */
  dryRun?: boolean;
  /** Go ahead though a signature would no longer verify. */
  voidSignatures?: boolean;
}

export interface WsdlReport extends ContractReport {
  entries: WsdlEntry[];
  skipped: Skipped[];
  warnings: string[];
}

/** What is settled before anything is saved. */
interface Task {
  plan: WsdlPlan;
  holdings: Holdings;
  business: ChosenBusiness | undefined;
  published: Map<PlannedService, Published>;
  warnings: string[];
  /** Set if the stored WSDL is to be the tModels' overviewURL. */
  copyUrlOf?: (key: string) => string;
}

/** What a pass did to the UDDI entities. */
type Done = Omit<WsdlReport, 'entries'> & { entries: Defined[] };

async function taskOf(target: WsdlTarget, plan: WsdlPlan, options: PublishOptions, keeping?: Keeping): Promise<Task> {
  const owned = await target.getRegisteredInfo();
  const ownKeys = [
    ...owned.tModelInfos.map(({ tModelKey }) => tModelKey),
    ...owned.businessInfos.flatMap(({ serviceInfos }) => serviceInfos.map(({ serviceKey }) => serviceKey)),
  ];
  const replace = (options.replace ?? [])
    .map((given) => keyIn(given) ?? given)
    .map((given) => ownKeys.find((key) => standsFor(given, key)) ?? given);
  const business =
    plan.services.length > 0 ? await chooseBusiness(target, owned.businessInfos, options.business) : undefined;
  const warnings = [...plan.warnings, ...(keeping?.bundle?.warnings ?? []), ...(business?.warnings ?? [])];
  const published = new Map<PlannedService, Published>();
  for (const service of plan.services) {
    const found = await recognise(target, business?.key ?? '', service, { ...options, replace });
    if (found.published) published.set(service, found.published);
    if (found.warning) warnings.push(found.warning);
  }
  const holdings = { ...owned, replace, updating: business && [...published.values()] };
  const keeper = options.store === false || options.wsdlUrl ? undefined : keeping?.keeper;
  const linked = keeper?.isMisnamed ? undefined : keeper;
  if (keeper && !linked) {
    warnings.push(
      `The stored WSDL is not made the overviewURL, since the registry calls itself ${quote(keeper.baseUrl)}. ` +
        'An administrator can correct the property businessEntityURLPrefix.',
    );
  }
  return { plan, holdings, business, published, warnings, copyUrlOf: linked && ((key) => copyUrlOf(linked, key)) };
}

/** One pass over a task, as a rehearsal or in earnest. */
class Pass {
  /** By the definition, or by the transport's URI. */
  readonly tModels = new Map<Definition | string, Placed & Pick<Defined, 'kind' | 'name' | 'namespace'>>();
  readonly services: ServiceChange[] = [];

  constructor(
    private readonly target: WsdlTarget,
    private readonly task: Task,
  ) {}

  async run(): Promise<Done> {
    const { plan, business, published, warnings } = this.task;
    for (const portType of plan.portTypes) await this.keyOf(portType, 'portType', mapping.portTypeTModel(portType));
    for (const binding of plan.bindings) await this.keysOf(binding);
    for (const service of plan.services) {
      const templates = new Map<string, BindingTemplate>();
      for (const port of service.ports) {
        templates.set(port.name, mapping.portTemplate(port, await this.keysOf(port.binding)));
      }
      this.services.push(serviceChange(business?.key ?? '', service, templates, published.get(service)));
    }
    const offered = business ? await this.saveServices(business) : [];
    const tModels = [...this.tModels.values()];
    return {
      entries: [
        ...offered.slice(0, 1),
        ...tModels.map(({ kind, name, key, outcome, namespace }) => ({ kind, name, key, outcome, namespace })),
        ...offered.slice(1),
      ],
      skipped: plan.skipped,
      warnings: [...warnings, ...tModels.flatMap(({ warning }) => warning ?? [])],
    };
  }

  /** UDDI has no transaction across calls, and no way to destroy a tModel, so a new one is hidden. */
  async takeBack(): Promise<void> {
    const tModels = [...this.tModels.values()];
    const earlier = tModels.flatMap(({ before }) => before ?? []);
    const appeared = tModels.flatMap(({ appeared, key }) => (appeared ? key : []));
    if (earlier.length > 0) await this.target.saveTModel(earlier);
    if (appeared.length > 0) await this.target.deleteTModel(appeared);
  }

  /** The last call, and a single one, so that it happens whole or not at all. The business's entry comes first. */
  private async saveServices({ name, key }: ChosenBusiness): Promise<Defined[]> {
    const changed = this.services.flatMap(({ outcome, after }) => (outcome === 'unchanged' ? [] : after));
    const [made] = key === '' ? await this.target.saveBusiness([businessOf({ name, businessServices: changed })]) : [];
    const saved = made?.businessServices ?? (changed.length > 0 ? await this.target.saveService(changed) : []);
    return [
      { kind: 'business', name, key: made?.businessKey ?? key, outcome: made ? 'created' : 'unchanged' },
      ...this.services.flatMap((change, index) =>
        entriesOf(change, saved.find((one) => sameIdentity(one, change.after)) ?? change.after).map((entry) => ({
          ...entry,
          namespace: this.task.plan.services[index]?.namespace,
        })),
      ),
    ];
  }

  private async keyOf(definition: Definition | string, kind: WsdlEntry['kind'], tModel: TModel): Promise<string> {
    const [namespace, copyUrl] = typeof definition === 'string' ? [] : [definition.namespace, this.task.copyUrlOf];
    const placed =
      this.tModels.get(definition) ?? (await publishTModel(this.target, this.task.holdings, tModel, copyUrl));
    this.tModels.set(definition, { ...placed, kind, name: tModel.name.value, namespace });
    return placed.key;
  }

  private async keysOf(binding: PlannedBinding): Promise<mapping.BindingKeys & { binding: string }> {
    const { portType: definition, transport: uri } = binding;
    const portType = await this.keyOf(definition, 'portType', mapping.portTypeTModel(definition));
    const transport =
      uri && (mapping.canonicalTransport(uri) ?? (await this.keyOf(uri, 'transport', mapping.transportTModel(uri))));
    const tModel = mapping.bindingTModel(binding, { portType, transport });
    return { portType, transport, binding: await this.keyOf(binding, 'binding', tModel) };
  }
}

/** Throws whatever can be foreseen, and saves nothing. */
async function rehearse(target: WsdlTarget, task: Task, { voidSignatures }: PublishOptions): Promise<Done> {
  const { business, holdings } = task;
  const pass = new Pass(withoutSaving(target), task);
  const rehearsed = await pass.run();
  const stray = holdings.replace.find((key) => !rehearsed.entries.some((entry) => sameKey(entry.key, key)));
  if (stray !== undefined) {
    throw new WsdlError(
      `${quote(stray)} cannot be replaced: it is not the key of a namesake, among your tModels or in that business.`,
    );
  }

  const voided = await voidedSignatures(target, business, [...pass.tModels.values()], pass.services);
  if (voided.length > 0 && !voidSignatures) {
    throw new WsdlError(
      `This would void the signature of ${voided.join(', ')}. Nothing was saved. To go ahead, allow it (--void-signatures).`,
    );
  }
  const notices = voided.map((what) => `This voids the signature of ${what}. Sign it again.`);
  task.warnings.push(...notices);
  const report = { ...rehearsed, warnings: [...rehearsed.warnings, ...notices] };

  const tModels = [...pass.tModels.values()].filter(({ appeared }) => appeared).length;
  if (tModels === 0 && !report.entries.some(({ outcome }) => outcome === 'created')) return report;
  const quota = await target.getQuota();
  if (!quota) {
    return { ...report, warnings: [...report.warnings, 'Your quota is not known, so a real run may be refused.'] };
  }
  const servicesBefore = holdings.businessInfos
    .filter(({ businessKey }) => businessKey === business?.key)
    .flatMap(({ businessKey, serviceInfos }) => serviceInfos.filter((one) => one.businessKey === businessKey)).length;
  const businesses = business?.key === '' ? 1 : 0;
  checkQuota(quota, { businesses, tModels, servicesBefore, services: pass.services }, business?.warnings ?? []);
  return report;
}

async function carryOut(target: WsdlTarget, task: Task): Promise<Done> {
  const pass = new Pass(target, task);
  try {
    return await pass.run();
  } catch (error) {
    if (!(error instanceof UddiError)) throw error;
    await pass.takeBack().catch((cause: unknown) => {
      const left = `The tModels that were saved before could not be taken back: ${messageOf(cause)}`;
      throw new UddiError(error.code, `${error.message} ${left}`, { cause });
    });
    throw error;
  }
}

/** A refusal leaves what can be found as it was. After a broken connection, the next run takes up what was saved. */
export async function publishPlan(
  target: WsdlTarget,
  plan: WsdlPlan,
  options: PublishOptions = {},
  keeping?: Keeping,
): Promise<WsdlReport> {
  const { store = true, failOnBreaking, newService, dryRun } = options;
  if (failOnBreaking && !keeping) {
    throw new WsdlError(
      'This registry keeps no WSDL, so breaking changes cannot be told (--fail-on-breaking). Nothing was saved.',
    );
  }
  const task = await taskOf(target, plan, options, keeping);
  const rehearsed = await rehearse(target, task, options);
  let foreseen;
  try {
    foreseen =
      keeping && (await publishContract(keeping, rehearsed.entries, store ? 'rehearse' : 'compare', newService));
  } catch (error) {
    if (failOnBreaking) throw withSequel(error, 'Nothing was saved, since --fail-on-breaking needs the stored WSDL.');
    if (!keeping || isRefusal(error, 'E_busy')) throw error;
    // Storing is an extra, and must not stop a publishing that UDDI allows.
    const unstored = `The WSDL is neither stored nor compared with an earlier one. ${messageOf(error)}`;
    const warnings = [...plan.warnings, unstored, ...urlWarnings([...plan.portTypes, ...plan.bindings])];
    return publishPlan(target, { ...plan, warnings }, { ...options, store: false }, { keeper: keeping.keeper });
  }
  const changes = foreseen?.changes ?? [];
  if (failOnBreaking && changes.some(({ verdict }) => verdict === 'breaking')) throw new BreakingChangeError(changes);

  const done = dryRun ? { ...rehearsed, ...foreseen } : { ...foreseen, ...(await carryOut(target, task)) };
  if (keeping && !dryRun && store) {
    const stored = await publishContract(keeping, done.entries, 'store', newService).catch((error: unknown) => {
      throw withSequel(error, 'The entities are published, but the WSDL may not be stored. Publish it again.');
    });
    Object.assign(done, stored);
  } else if (keeping && !dryRun) done.warnings.push(...(await outdateContract(keeping.keeper, done.entries)));
  return { ...done, entries: done.entries.map(({ namespace, ...entry }) => entry) };
}
