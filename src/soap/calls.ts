import { badRequest, quote, UddiError } from '../model/errors.js';
import { strip } from '../model/text.js';
import type { Element, Layout, Stamps } from '../wire/elements.js';
import { forClient } from '../wire/implied.js';
import type { Api, Operation, Operations, UddiVersion } from '../wire/operations.js';
import { formatOf } from '../wire/replication/vocabulary.js';
import type { ReadRules } from '../wire/scalars.js';
import { V2 } from '../wire/v2/index.js';
import { custody } from '../wire/v3/custody.js';
import { V3 } from '../wire/v3/index.js';
import { VERSIONS } from '../wire/versions.js';
import type { XmlElement } from '../wire/xml.js';

/** An operation together with the function that answers it. */
export interface Call<Context> {
  request: Layout;
  reply: Layout;
  answer(context: Context, message: XmlElement, rules: ReadRules, stamps: Stamps): Promise<string>;
}

export type Handler<Context, Request, Reply> = (context: Context, request: Request) => Promise<Reply>;

export type Handlers<Context, A extends Api<A>> = { [N in keyof A]: Handler<Context, A[N]['request'], A[N]['reply']> };

export function bind<Context, Request, Reply>(
  { request, reply }: Operation<Request, Reply>,
  handler: Handler<Context, Request, Reply>,
): Call<Context> {
  return {
    request,
    reply,
    answer: async (context, message, rules, stamps) =>
      reply.write(await handler(context, request.read(message, rules)), '', stamps),
  };
}

const SCHEMA_CURE = 'With the property schemaValidationUponIncomingRequests=false, the registry would overlook this.';

function isReadable(request: Element<unknown>, message: XmlElement, rules: ReadRules): boolean {
  try {
    request.read(message, rules);
    return true;
  } catch {
    return false;
  }
}

/** Reads a client's request, and names the property when that alone stands in the way. */
function fromClient<Request>(request: Element<Request>): Element<Request> {
  return {
    ...request,
    read(message, rules) {
      try {
        return request.read(message, forClient(rules));
      } catch (error) {
        if (!(error instanceof UddiError) || !rules.strict) throw error;
        if (!isReadable(request, message, { ...rules, strict: false })) throw error;
        throw new UddiError(error.code, `${error.message} ${SCHEMA_CURE}`, error.details);
      }
    },
  };
}

export type Binder<Context> = <Request, Reply>(
  operation: Operation<Request, Reply>,
  handler: Handler<Context, Request, Reply>,
) => Call<Context>;

/** Binds those calls of a UDDI API that have an operation. */
export function bindAll<Context, A extends Api<A>>(
  operations: Partial<Operations<A>>,
  handlers: Handlers<Context, A>,
  bindOne: Binder<Context> = bind,
): Call<Context>[] {
  const calls: Call<Context>[] = [];
  for (const name in handlers) {
    const operation: Operations<A>[typeof name] | undefined = operations[name];
    if (operation) calls.push(bindOne({ ...operation, request: fromClient(operation.request) }, handlers[name]));
  }
  return calls;
}

/** The version in which a message is answered. */
export function versionOf(message: XmlElement | undefined, otherwise: UddiVersion = V2): UddiVersion {
  if (message && formatOf(message) === 'v3') return V3;
  return VERSIONS.find(({ namespace }) => namespace === message?.namespace) ?? otherwise;
}

function unrecognized(reason: string, cure?: string): UddiError {
  const spoken = VERSIONS.map(
    ({ generic, namespace }) => `${generic ? `generic="${generic}"` : 'UDDI v3'} in the namespace ${namespace}`,
  );
  const message = `${reason}. This registry speaks ${spoken.join(', and ')}.`;
  return new UddiError('E_unrecognizedVersion', cure ? `${message} ${cure}` : message);
}

function unknownCall(calls: Call<never>[], { name, namespace }: XmlElement): UddiError {
  const namesake = calls.find(({ request }) => request.name === name)?.request;
  if (VERSIONS.some((version) => version.namespace === namesake?.namespace)) {
    return unrecognized(`There is no <${name}> in the namespace ${quote(namespace)}`);
  }
  if (namesake) return badRequest(`<${name}> belongs in the namespace ${namesake.namespace}, not ${quote(namespace)}.`);
  if (Object.hasOwn(custody, name)) {
    return new UddiError('E_unsupported', `<${name}> is not answered here; send it to /uddi/v3/custody.`);
  }
  const version = namespace === V3.namespace ? V3 : V2;
  const home = (['inquiry', 'publishing'] as const).find((api) => Object.hasOwn(version[api], name));
  const path = `/uddi/${version === V3 ? 'v3/' : ''}${home ?? ''}`;
  if (home) return new UddiError('E_unsupported', `<${name}> is not answered here; send it to ${path}.`);
  return badRequest(`<${name}> is not a call that this endpoint knows.`);
}

export function findCall<Context>(calls: Call<Context>[], message: XmlElement, rules: ReadRules): Call<Context> {
  const call = calls.find(({ request }) => request.name === message.name && request.namespace === message.namespace);
  if (!call) throw unknownCall(calls, message);
  if (call.request.stamps?.includes('generic')) {
    const generic = message.attributes.get('generic');
    if (generic === undefined && rules.strict) {
      throw unrecognized(`<${message.name}> lacks the attribute generic`, SCHEMA_CURE);
    }
    if (generic !== undefined && strip(generic) !== versionOf(message).generic) {
      throw unrecognized(`generic=${quote(generic)} does not go with the namespace ${message.namespace}`);
    }
  }
  return call;
}
