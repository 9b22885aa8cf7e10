/** What a WSDL promises its callers: operations, their messages, and how those travel. */
import { MAIN_FILE } from '../../model/contracts.js';
import { messageOf } from '../../model/errors.js';
import { parseXml, type XmlElement } from '../../wire/xml.js';
import {
  clarkName,
  WsdlError,
  type Definition,
  type QName,
  type WsdlBinding,
  type WsdlService,
} from '../definitions.js';
import { attribute, childrenOf, definitionsIn, isSchema, plainText, reference, WSDL } from '../document.js';
import type { ContractFile } from './bundle.js';
import { emptyType, fingerprint, Schemas, type Field, type Type } from './schemas.js';

export interface Part extends Field {
  part: string;
  /** It names an element. Otherwise it names a type. */
  isElement: boolean;
}

export interface Message {
  parts: Part[];
  /** Its name, if no document defines it. */
  missing: string[];
}

export interface Operation {
  name: string;
  documentation?: string;
  input?: Message;
  output?: Message;
  faults: Map<string, Message>;
  /** Extension attributes, such as WS-Addressing's action. */
  extensions: string;
}

export interface PortType extends Definition {
  operations: Map<string, Operation>;
}

export interface BoundMessage {
  use: string;
  namespace: string;
  /** The parts that are in the body, if not all. */
  parts?: string[];
  headers: Part[];
  /** The messages that its headers name, and no document defines. */
  missing: string[];
  encodingStyle: string;
}

export interface BoundOperation {
  style: string;
  soapAction: string;
  /** Of an HTTP binding. */
  location: string;
  input: BoundMessage;
  output: BoundMessage;
  extensions: string;
}

export interface Binding extends WsdlBinding {
  verb: string;
  operations: Map<string, BoundOperation>;
  extensions: string;
}

/** Each map is by Clark name. A definition's `documentUrl` is the name of its file. */
export interface Contract {
  portTypes: Map<string, PortType>;
  bindings: Map<string, Binding>;
  services: Map<string, WsdlService>;
  /** Policies, redefinitions and whatever else is not understood. */
  extensions: string;
}

const UNDERSTOOD = ['binding', 'operation', 'body', 'header', 'fault', 'address'];

/** A message as the type of an element that holds its parts. */
export function asType({ parts, missing }: Message): Type {
  return { ...emptyType(), fields: parts, missing };
}

/** WSDL 1.1 lets operations share a name, and a choice can name a field twice. Such ones are told apart by their order. */
export function byName<T>(items: T[], nameOf: (item: T) => string): Map<string, T> {
  const counts = new Map<string, number>();
  return new Map(
    items.map((item) => {
      const name = nameOf(item);
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      return [count === 1 ? name : `${name} (${count})`, item];
    }),
  );
}

function namedChildren<T>(parent: XmlElement, kind: string, read: (child: XmlElement) => T): Map<string, T> {
  const children = byName(childrenOf(parent, kind), (child) => attribute(child, 'name'));
  return new Map([...children].map(([name, child]) => [name, read(child)]));
}

function extension(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((one) => one.name === name && one.namespace !== WSDL) ?? [];
}

/** Of an element and its inputs and outputs, but not its operations. */
function extensionsOf(element: XmlElement): string {
  const attributes = [...element.attributes].filter(([name]) => name.startsWith('{') && !name.endsWith('Location'));
  const children = element.children.map((child) => {
    if (child.namespace !== WSDL) {
      return child.namespace.startsWith(WSDL) && UNDERSTOOD.includes(child.name) ? '' : fingerprint(child);
    }
    return ['input', 'output', 'service', 'port'].includes(child.name) ? extensionsOf(child) : '';
  });
  return attributes.sort().join() + children.join('');
}

function parsed({ name, text }: ContractFile): XmlElement {
  try {
    const root = parseXml(text);
    if (name === MAIN_FILE || !isSchema(root)) definitionsIn(root, undefined);
    return root;
  } catch (error) {
    throw new WsdlError(`${name} cannot be read. ${messageOf(error)}`, error);
  }
}

class Reader {
  private readonly messages = new Map<string, Message>();
  private readonly schemas: Schemas;
  private readonly documents: Map<string, XmlElement>;

  constructor(files: ContractFile[]) {
    const roots = new Map(files.map((file) => [file.name, parsed(file)]));
    this.schemas = new Schemas(roots);
    this.documents = new Map([...roots].filter(([, root]) => !isSchema(root)));
  }

  read(): Contract {
    const extensions = [...this.documents.values()].map(extensionsOf).join('') + this.schemas.redefined;
    const contract: Contract = { portTypes: new Map(), bindings: new Map(), services: new Map(), extensions };
    // As in publishing, the first definition of a name counts.
    const add = <T extends QName>(to: Map<string, T>, one: T): unknown =>
      to.has(clarkName(one)) || to.set(clarkName(one), one);
    for (const root of this.documents.values()) {
      for (const message of childrenOf(root, 'message')) {
        const name = clarkName({ namespace: attribute(root, 'targetNamespace'), name: attribute(message, 'name') });
        this.messages.set(name, { parts: childrenOf(message, 'part').map((part) => this.part(part)), missing: [] });
      }
    }
    for (const [name, root] of this.documents) {
      const { portTypes, bindings, services } = definitionsIn(root, name);
      childrenOf(root, 'portType').forEach((element, index) => {
        const definition = portTypes[index];
        const operations = namedChildren(element, 'operation', (one) => this.operation(one));
        if (definition) add(contract.portTypes, { ...definition, operations });
      });
      childrenOf(root, 'binding').forEach((element, index) => {
        const definition = bindings[index];
        if (definition) add(contract.bindings, this.binding(element, definition));
      });
      for (const service of services) add(contract.services, service);
    }
    return contract;
  }

  private part(element: XmlElement): Part {
    const part = attribute(element, 'name');
    if (element.attributes.has('element')) {
      return { ...this.schemas.element(reference(element, 'element')), part, isElement: true };
    }
    const type = (): Type => this.schemas.type(reference(element, 'type'));
    const documentation = plainText(childrenOf(element, 'documentation'));
    return { namespace: '', name: part, min: 1, max: 1, documentation, type, part, isElement: false };
  }

  private message(element: XmlElement): Message {
    const name = clarkName(reference(element, 'message'));
    return this.messages.get(name) ?? { parts: [], missing: [name] };
  }

  private operation(element: XmlElement): Operation {
    const [input, output] = ['input', 'output'].map(
      (way) => childrenOf(element, way).map((one) => this.message(one))[0],
    );
    return {
      name: attribute(element, 'name'),
      documentation: plainText(childrenOf(element, 'documentation')),
      input,
      output,
      faults: namedChildren(element, 'fault', (fault) => this.message(fault)),
      extensions: extensionsOf(element),
    };
  }

  private boundMessage([element]: XmlElement[]): BoundMessage {
    const [body] = extension(element, 'body');
    return {
      use: attribute(body, 'use') || 'literal',
      namespace: attribute(body, 'namespace'),
      parts: body?.attributes.has('parts') ? (attribute(body, 'parts').match(/\S+/g) ?? []) : undefined,
      encodingStyle: attribute(body, 'encodingStyle'),
      missing: extension(element, 'header').flatMap((header) => this.message(header).missing),
      headers: extension(element, 'header').flatMap(
        (header) => this.message(header).parts.find(({ part }) => part === attribute(header, 'part')) ?? [],
      ),
    };
  }

  private binding(element: XmlElement, definition: WsdlBinding): Binding {
    const [protocol] = extension(element, 'binding');
    const operations = namedChildren(element, 'operation', (operation): BoundOperation => {
      const [own] = extension(operation, 'operation');
      return {
        style: attribute(own, 'style') || attribute(protocol, 'style') || 'document',
        soapAction: attribute(own, 'soapAction'),
        location: attribute(own, 'location'),
        input: this.boundMessage(childrenOf(operation, 'input')),
        output: this.boundMessage(childrenOf(operation, 'output')),
        extensions: extensionsOf(operation),
      };
    });
    return { ...definition, verb: attribute(protocol, 'verb'), operations, extensions: extensionsOf(element) };
  }
}

/** Throws a WsdlError if a file is neither WSDL nor a schema. */
export function readContract(files: ContractFile[]): Contract {
  return new Reader(files).read();
}
