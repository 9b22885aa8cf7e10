/** The operations of one portType, binding or service, as pages and the JSON API show them. */
import type { DefinitionName, MessageField, OperationDetail } from '../../model/contracts.js';
import { cut } from '../../model/text.js';
import { clarkName, WsdlError, type WsdlPort } from '../definitions.js';
import type { Binding, BoundOperation, Contract, Operation, PortType } from './contract.js';
import { sampleOf } from './sample.js';
import type { Field, Type } from './schemas.js';

/** One way to call a portType. */
interface Way {
  binding: Binding;
  port?: WsdlPort;
}

const MOST_FIELDS = 200;
const DEEPEST = 12;
const LONGEST_TEXT = 255;
const PREFERRED = ['SOAP 1.1', 'SOAP 1.2', 'HTTP', undefined];

function ruleOf({ fixed, isAlternative }: Field, { value }: Type): string | undefined {
  const rules = [
    ...(isAlternative === undefined ? [] : ['in a choice']),
    ...(fixed === undefined ? [] : [`always ${fixed}`]),
    ...(value?.enumeration ? [`one of ${value.enumeration.slice(0, LONGEST_TEXT).join(', ')}`] : []),
    ...[...(value?.facets ?? [])].map((facet) => facet.join(' ')),
  ].join('; ');
  const shown = cut(rules, LONGEST_TEXT);
  return shown === rules ? rules || undefined : `${shown}…`;
}

/** Depth first. A type that holds itself is opened once. */
function listFields(
  fields: Field[],
  notes: Set<string>,
  listed: MessageField[] = [],
  within: Type[] = [],
): MessageField[] {
  for (const field of fields) {
    if (listed.length === MOST_FIELDS || within.length > DEEPEST) {
      notes.add(`A message is listed only up to ${MOST_FIELDS} fields and ${DEEPEST} levels.`);
      break;
    }
    const type = field.type();
    for (const name of type.missing.slice(0, 3)) {
      notes.add(`${cut(name, LONGEST_TEXT)} is not defined in the stored documents.`);
    }
    listed.push({
      name: cut(field.isAttribute ? `@${field.name}` : field.name, LONGEST_TEXT),
      depth: within.length,
      type: cut(type.value?.base ?? type.name?.name ?? '', LONGEST_TEXT),
      required: field.min > 0,
      repeated: field.max > 1,
      rule: ruleOf(field, type),
      documentation: field.documentation,
    });
    if (!within.includes(type)) listFields(type.fields, notes, listed, [...within, type]);
  }
  return listed;
}

function assumedBinding({ namespace }: PortType, { input }: Operation): BoundOperation {
  const message = { use: 'literal', namespace, headers: [], missing: [], encodingStyle: '' };
  const style = input?.parts.some(({ isElement }) => !isElement) ? 'rpc' : 'document';
  return { style, soapAction: '', location: '', input: message, output: message, extensions: '' };
}

function describe(portType: PortType, id: string, operation: Operation, ways: Way[]): OperationDetail {
  const { name, documentation, input, output } = operation;
  const way = ways.find(({ binding }) => binding.operations.has(id));
  const bound = way?.binding.operations.get(id) ?? assumedBinding(portType, operation);
  const protocol = way ? way.binding.protocol : 'SOAP 1.1';
  const made = input && protocol && protocol !== 'HTTP' ? sampleOf(operation, bound, protocol) : undefined;
  const notes = new Set(made?.notes);
  if (!made) notes.add('It takes no SOAP request, so there is no sample.');
  else if (!way) {
    notes.add('The WSDL has no binding for it, so the sample assumes literal SOAP 1.1 with no SOAPAction.');
  }
  for (const message of [input, output].flatMap((one) => one?.missing ?? [])) {
    notes.add(`The message ${cut(message, LONGEST_TEXT)} is not defined in the stored documents.`);
  }
  return {
    name: cut(name, LONGEST_TEXT),
    portType: portType.name,
    documentation,
    input: listFields([...new Set([...bound.input.headers, ...(input?.parts ?? [])])], notes),
    output: listFields([...new Set([...bound.output.headers, ...(output?.parts ?? [])])], notes),
    faults: [...operation.faults.keys()],
    sample: made && { ...made.sample, port: way?.port?.name, address: way?.port?.address },
    notes: [...notes],
  };
}

function briefly(portType: PortType, { name }: Operation): OperationDetail {
  const notes = ['The WSDL is too large for all of its operations to be described.'];
  return {
    name: cut(name, LONGEST_TEXT),
    portType: cut(portType.name, LONGEST_TEXT),
    input: [],
    output: [],
    faults: [],
    notes,
  };
}

/** The ways to call what a definition offers, the most usual first. */
function waysOf({ bindings, services }: Contract, definition: DefinitionName): Way[] {
  const id = clarkName(definition);
  const ports =
    definition.kind === 'service'
      ? (services.get(id)?.ports ?? [])
      : [...services.values()].flatMap((one) => one.ports);
  const ways: Way[] = ports.flatMap((port) => {
    const binding = bindings.get(clarkName(port.binding));
    return binding ? { binding, port } : [];
  });
  const isOffered = ({ binding }: Way): boolean =>
    clarkName(definition.kind === 'binding' ? binding : binding.portType) === id;
  const offered =
    definition.kind === 'service'
      ? ways
      : [...ways, ...[...bindings.values()].map((binding) => ({ binding }))].filter(isOffered);
  return offered.sort((a, b) => PREFERRED.indexOf(a.binding.protocol) - PREFERRED.indexOf(b.binding.protocol));
}

/** Once `room` has no more characters, operations come without their fields and samples. */
export function operationsOf(
  contract: Contract,
  definition: DefinitionName,
  room: { characters: number; operations: number },
): OperationDetail[] {
  const ways = waysOf(contract, definition);
  const ids =
    definition.kind === 'portType' ? [clarkName(definition)] : ways.map(({ binding }) => clarkName(binding.portType));
  const details: OperationDetail[] = [];
  const inSoap = new Set<string>();
  for (const portType of [...new Set(ids)].flatMap((id) => contract.portTypes.get(id) ?? [])) {
    const own = ways.filter(({ binding }) => clarkName(binding.portType) === clarkName(portType));
    const isHttp = own[0]?.binding.protocol === 'HTTP';
    for (const [id, operation] of portType.operations) {
      // ASP.NET offers each operation again over HTTP GET and POST, in portTypes of their own.
      if (isHttp && inSoap.has(id)) continue;
      if (!isHttp) inSoap.add(id);
      if (--room.operations < 0) throw new WsdlError('It has too many operations to be stored.');
      const detail = room.characters > 0 ? describe(portType, id, operation, own) : briefly(portType, operation);
      room.characters -= JSON.stringify(detail).length;
      details.push(detail);
    }
  }
  return details;
}
