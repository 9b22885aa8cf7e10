/** Tells how a WSDL has changed, and whether those who call by the earlier one can go on. */
import type { ContractChange, DefinitionName } from '../../model/contracts.js';
import { quote } from '../../model/errors.js';
import { displayUrl } from '../../soap/http.js';
import { clarkName, type QName, type WsdlService } from '../definitions.js';
import { TypeComparison } from './compare-types.js';
import { asType, type Binding, type BoundOperation, type Contract } from './contract.js';
import type { Message, Operation, PortType } from './contract.js';
import { Findings } from './findings.js';

const WAYS = [
  ['input', 'request'],
  ['output', 'reply'],
] as const;

class Comparison {
  readonly findings = new Findings();
  private readonly types = new TypeComparison(this.findings);

  constructor(
    private readonly before: Contract,
    private readonly after: Contract,
  ) {}

  run(only?: DefinitionName): void {
    const { before, after } = this;
    const binding = only?.kind === 'binding' ? before.bindings.get(clarkName(only)) : undefined;
    const within = <T>(all: Map<string, T>, name: QName | undefined): Map<string, T> =>
      new Map([...all].filter(([id]) => !only || (name && id === clarkName(name))));
    this.each('portType', within(before.portTypes, binding?.portType ?? only), after.portTypes, !only, (a, b) =>
      this.portType(a, b),
    );
    this.each('binding', within(before.bindings, binding), after.bindings, !only, (a, b) => this.binding(a, b));
    if (only) return;
    this.each('service', before.services, after.services, true, (a, b) => this.service(a, b));
    this.extensions('the document', before, after);
  }

  private each<T extends QName & { documentation?: string }>(
    kind: string,
    before: Map<string, T>,
    after: Map<string, T>,
    tellAdded: boolean,
    compare: (before: T, after: T) => void,
  ): void {
    const added = new Map([...after].filter(([id]) => !before.has(id)));
    const addedByName = new Map([...added.values()].map((one) => [one.name, one]));
    for (const [id, old] of before) {
      const now = after.get(id) ?? addedByName.get(old.name);
      if (!now) {
        this.findings.add('breaking', `The ${kind} ${old.name} is removed.`);
        continue;
      }
      added.delete(clarkName(now));
      this.same(`The namespace of the ${kind} ${old.name}`, old.namespace, now.namespace);
      this.documentation(`${kind} ${old.name}`, old, now);
      compare(old, now);
    }
    for (const { name } of tellAdded ? added.values() : []) {
      this.findings.add('compatible', `The ${kind} ${name} is added.`);
    }
  }

  private same(what: string, before = '', after = ''): void {
    if (before !== after) this.findings.add('breaking', `${what} changes from ${quote(before)} to ${quote(after)}.`);
  }

  private documentation(of: string, before: { documentation?: string }, after: { documentation?: string }): void {
    if (before.documentation !== after.documentation) {
      this.findings.add('compatible', `The ${of} has other documentation.`);
    }
  }

  private extensions(of: string, before: { extensions: string }, after: { extensions: string }): void {
    if (before.extensions !== after.extensions) {
      this.findings.add('unknown', `A policy or other extension of ${of} changes.`);
    }
  }

  private portType(before: PortType, after: PortType): void {
    const bindings = [...this.after.bindings.values()].filter((one) => clarkName(one.portType) === clarkName(after));
    for (const [name, old] of before.operations) {
      const now = after.operations.get(name);
      const isEncoded = bindings.some(({ operations }) => operations.get(name)?.input.use === 'encoded');
      if (now) this.operation(old, now, isEncoded);
      else this.findings.add('breaking', `The operation ${name} is removed from ${before.name}.`);
    }
    for (const name of after.operations.keys()) {
      if (!before.operations.has(name)) {
        this.findings.add('compatible', `The operation ${name} is added to ${after.name}.`);
      }
    }
  }

  private messages(message: string, before: Message, after: Message, isSent: boolean, isEncoded = false): void {
    this.types.types(asType(before), asType(after), { message, isSent, isEncoded, path: [] });
  }

  private operation(before: Operation, after: Operation, isEncoded: boolean): void {
    const { name } = before;
    this.documentation(`operation ${name}`, before, after);
    this.extensions(`the operation ${name}`, before, after);
    for (const [way, word] of WAYS) {
      const [old, now] = [before[way], after[way]];
      if (old && now) this.messages(`the ${word} of ${name}`, old, now, way === 'input', isEncoded);
      else if (old ?? now) {
        this.findings.add('breaking', `The operation ${name} ${old ? 'loses its' : 'gains a'} ${word}.`);
      }
    }
    for (const [fault, old] of before.faults) {
      const now = after.faults.get(fault);
      if (now) this.messages(`the fault ${fault} of ${name}`, old, now, false, isEncoded);
      else this.findings.add('compatible', `The fault ${fault} is removed from ${name}.`);
    }
    for (const fault of after.faults.keys()) {
      if (!before.faults.has(fault)) this.findings.add('unknown', `The fault ${fault} is added to ${name}.`);
    }
  }

  private binding(before: Binding, after: Binding): void {
    const of = `of the binding ${before.name}`;
    this.same(`The protocol ${of}`, before.protocol, after.protocol);
    this.same(`The transport ${of}`, before.transport, after.transport);
    this.same(`The verb ${of}`, before.verb, after.verb);
    this.extensions(`the binding ${before.name}`, before, after);
    const [oldType, newType] = [
      this.before.portTypes.get(clarkName(before.portType)),
      this.after.portTypes.get(clarkName(after.portType)),
    ];
    if (!oldType || !newType) {
      this.findings.add('unknown', `The portType ${of} is not in the documents of both versions.`);
    } else if (oldType.name !== newType.name) this.portType(oldType, newType);
    for (const [name, old] of before.operations) {
      const now = after.operations.get(name);
      if (now) this.boundOperation(name, before.name, old, now);
      // One that left the portType has been told of.
      else if (newType?.operations.has(name) ?? true) {
        this.findings.add('breaking', `The operation ${name} is removed from the binding ${before.name}.`);
      }
    }
    for (const name of after.operations.keys()) {
      if (before.operations.has(name) || !oldType?.operations.has(name)) continue;
      this.findings.add('compatible', `The operation ${name} is added to the binding ${after.name}.`);
    }
  }

  private boundOperation(name: string, binding: string, before: BoundOperation, after: BoundOperation): void {
    const of = `of ${name} in ${binding}`;
    this.same(`The SOAPAction ${of}`, before.soapAction, after.soapAction);
    this.same(`The style ${of}`, before.style, after.style);
    this.same(`The location ${of}`, before.location, after.location);
    this.extensions(`${name} in ${binding}`, before, after);
    for (const [way, word] of WAYS) {
      const [old, now] = [before[way], after[way]];
      this.same(`The use of the ${word} ${of}`, old.use, now.use);
      if (old.use === 'encoded' && now.use === 'encoded') {
        this.same(`The encodingStyle of the ${word} ${of}`, old.encodingStyle, now.encodingStyle);
      }
      if (after.style === 'rpc') this.same(`The namespace of the ${word} ${of}`, old.namespace, now.namespace);
      if (old.parts?.join() !== now.parts?.join()) {
        this.findings.add('unknown', `The body of the ${word} ${of} names other parts.`);
      }
      const [was, is] = [
        { parts: old.headers, missing: old.missing },
        { parts: now.headers, missing: now.missing },
      ];
      this.messages(`the header of the ${word} of ${name}`, was, is, way === 'input');
    }
  }

  private service(before: WsdlService, after: WsdlService): void {
    const portsOf = ({ ports }: WsdlService): Map<string, WsdlService['ports'][number] & QName> =>
      new Map(ports.map((port) => [port.name, { ...port, namespace: '' }]));
    this.each('port', portsOf(before), portsOf(after), true, (old, now) => {
      if (old.address !== now.address) {
        const [from, to] = [old, now].map(({ address = '' }) => quote(displayUrl(address)));
        const moves = `The port ${old.name} moves from ${from ?? ''} to ${to ?? ''}.`;
        this.findings.add('unknown', `${moves} Only callers that look it up will follow.`);
      }
      if (old.binding.name === now.binding.name) return;
      this.findings.add('compatible', `The port ${old.name} now has the binding ${now.binding.name}.`);
      const [was, is] = [
        this.before.bindings.get(clarkName(old.binding)),
        this.after.bindings.get(clarkName(now.binding)),
      ];
      if (was && is) this.binding(was, is);
      else {
        this.findings.add('unknown', `The binding of the port ${old.name} is not in the documents of both versions.`);
      }
    });
  }
}

/** With `only`, just that portType or binding is looked at. */
export function compareContracts(before: Contract, after: Contract, only?: DefinitionName): ContractChange[] {
  const comparison = new Comparison(before, after);
  comparison.run(only);
  return comparison.findings.changes;
}
