/** The second step: decides what can be published. It is pure, so a plan also serves as a preview. */
import type { AccessPoint } from '../model/entities.js';
import { quote } from '../model/errors.js';
import { isLongerThan } from '../model/text.js';
import { displayUrl } from '../soap/http.js';
import { isXmlText } from '../wire/well-formed.js';
import { LONGEST_URL } from '../wire/scalars.js';
import { accessPointAt } from '../model/drafts.js';
import {
  clarkName,
  WsdlError,
  type Definition,
  type Protocol,
  type QName,
  type Skipped,
  type Wsdl,
  type WsdlBinding,
  type WsdlPort,
  type WsdlService,
} from './definitions.js';

export interface PlannedBinding extends Definition {
  portType: Definition;
  protocol: Protocol;
  transport?: string;
}

export interface PlannedPort {
  name: string;
  documentation?: string;
  binding: PlannedBinding;
  accessPoint: AccessPoint;
}

export interface PlannedService extends Definition {
  ports: PlannedPort[];
  /** The names of the ports that cannot be mapped. What was published for them before is left alone. */
  skippedPorts: string[];
}

export interface WsdlPlan {
  portTypes: Definition[];
  bindings: PlannedBinding[];
  services: PlannedService[];
  skipped: Skipped[];
  /** About what is published all the same. */
  warnings: string[];
}

export interface PlanOptions {
  /** Addresses by port name, in place of those in the WSDL. */
  addresses?: Readonly<Record<string, string>>;
}

const LONGEST_NAME = 255;

/** A registry would cut a long name, and the next publishing would then not recognise it. */
function faultOfName({ name, namespace }: QName): string | undefined {
  if (name === '') return 'It has no name.';
  const tooLong = [name, namespace].some((text) => isLongerThan(text, LONGEST_NAME));
  return tooLong ? `Its name or namespace is longer than ${LONGEST_NAME} characters.` : undefined;
}

/** A host and port, as in `orders:8443/soap`, has the form of a scheme and a path. */
const HOST_AND_PORT = /^(?!(tel|fax|sms):)[^:/]+:\d+([/?#]|$)|^https?:(?!\/\/)/i;
const PLACEHOLDER = /[{}<>]|%7B[\w.-]+%7D|@[\w.-]+@|\$\(|%[a-f]*[g-z_][a-z_]+%(?![\da-f]{2})|REPLACE_WITH/i;

/** Why an address that can be published is unlikely to be meant. */
function doubtAbout(address: string): string | undefined {
  if (HOST_AND_PORT.test(address)) return 'does not start with a scheme such as https://';
  if (PLACEHOLDER.test(address) || !URL.canParse(address)) return 'looks like a placeholder';
  return new URL(address).password === '' ? undefined : 'holds a password, which everyone can then read';
}

class Planner {
  readonly skipped: Skipped[];
  readonly warnings: string[] = [];

  constructor(
    private readonly wsdl: Wsdl,
    private readonly addresses: Map<string, string>,
  ) {
    this.skipped = [...wsdl.skipped];
  }

  plan(isStored: boolean): WsdlPlan {
    const { wsdl, skipped, warnings } = this;
    const portTypes = this.each('portType', wsdl.portTypes, (portType) => portType);
    const bindings = this.each('binding', wsdl.bindings, (binding) => this.binding(binding, portTypes));
    const services = this.each('service', wsdl.services, (service) => this.service(service, bindings));
    if (!isStored) warnings.push(...urlWarnings([...portTypes.values(), ...bindings.values()]));
    return {
      portTypes: [...portTypes.values()],
      bindings: [...bindings.values()],
      services: [...services.values()],
      skipped,
      warnings,
    };
  }

  /** Maps the first definition of each name. `map` returns a reason for one that it cannot map. */
  private each<From extends QName, To extends object>(
    kind: Skipped['kind'],
    definitions: From[],
    map: (definition: From) => To | string,
  ): Map<string, To> {
    const planned = new Map<string, To>();
    for (const definition of definitions) {
      const id = clarkName(definition);
      const outcome = planned.has(id)
        ? `An earlier ${kind} has the same name.`
        : (faultOfName(definition) ?? map(definition));
      if (typeof outcome === 'string') this.skipped.push({ kind, name: definition.name, reason: outcome });
      else planned.set(id, outcome);
    }
    return planned;
  }

  private binding(binding: WsdlBinding, portTypes: Map<string, Definition>): PlannedBinding | string {
    const { protocol, transport = '' } = binding;
    const portType = portTypes.get(clarkName(binding.portType));
    if (!portType) return `Its portType, ${quote(clarkName(binding.portType))}, is missing.`;
    if (!protocol) return 'It is not a SOAP 1.1, SOAP 1.2 or HTTP binding.';
    if (isLongerThan(transport, LONGEST_NAME)) return `Its transport is longer than ${LONGEST_NAME} characters.`;
    return { ...binding, portType, protocol };
  }

  private service(service: WsdlService, bindings: Map<string, PlannedBinding>): PlannedService | string {
    const named = service.ports.map((port) => ({ ...port, namespace: '' }));
    const ports = this.each('port', named, (port) => this.port(port, bindings));
    if (ports.size === 0) return named.length === 0 ? 'It has no ports.' : 'None of its ports can be published.';
    return {
      ...service,
      ports: [...ports.values()],
      skippedPorts: named.flatMap(({ name }) => (ports.has(name) ? [] : name)),
    };
  }

  private port(port: WsdlPort, bindings: Map<string, PlannedBinding>): PlannedPort | string {
    const { name, documentation } = port;
    const binding = bindings.get(clarkName(port.binding));
    const address = this.addresses.get(name)?.trim() ?? port.address;
    if (!binding) return `Its binding, ${quote(clarkName(port.binding))}, is missing or was left out.`;
    if (address === undefined) return 'It has no address.';
    if (!/^[a-z][a-z\d+.-]*:./i.test(address) || !isXmlText(address)) {
      return `Its address, ${quote(address)}, is not an absolute URI.`;
    }
    if (isLongerThan(address, LONGEST_URL)) return `Its address is longer than ${LONGEST_URL} characters.`;
    const doubt = doubtAbout(address);
    if (doubt) this.warnings.push(`The address of the port ${name}, ${quote(displayUrl(address))}, ${doubt}.`);
    return { name, documentation, binding, accessPoint: accessPointAt(address) };
  }
}

/** For definitions that no stored copy gives an address. */
export function urlWarnings(definitions: Definition[]): string[] {
  return definitions.some(({ documentUrl }) => documentUrl === undefined)
    ? ['No URL is known for the WSDL, so new tModels get no overviewURL. Give the URL at which it is served.']
    : [];
}

/** Throws a WsdlError if there is nothing to publish. A WSDL that `isStored` needs no URL of its own. */
export function planWsdl(wsdl: Wsdl, options: PlanOptions = {}, isStored = false): WsdlPlan {
  const addresses = new Map(Object.entries(options.addresses ?? {}));
  const ports = new Set(wsdl.services.flatMap((service) => service.ports.map(({ name }) => name)));
  for (const name of addresses.keys()) {
    if (ports.has(name)) continue;
    throw new WsdlError(`The WSDL has no port ${quote(name)}. Its ports are: ${[...ports].join(', ') || 'none'}.`);
  }
  const plan = new Planner(wsdl, addresses).plan(isStored);
  if (plan.portTypes.length > 0) return plan;
  const [first] = plan.skipped;
  const cause = first ? `The ${first.kind} ${quote(first.name)} was left out. ${first.reason}` : 'It has no portType.';
  throw new WsdlError(`The WSDL holds nothing that can be published. ${cause}`);
}
