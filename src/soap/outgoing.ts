/** Calls another SOAP service: a registry, a peer or a validator. */
import type { IncomingMessage } from 'node:http';
import { ERRNO, isErrorCode, messageOf, UddiError, type ErrorCode } from '../model/errors.js';
import { charsetOf, readXml } from '../wire/decode.js';
import type { Stamps } from '../wire/elements.js';
import { isVoid, type Operation } from '../wire/operations.js';
import { repairReply, type Mended } from '../wire/repair.js';
import type { ReadRules } from '../wire/scalars.js';
import { V2 } from '../wire/v2/index.js';
import type { XmlElement } from '../wire/xml.js';
import { readBody } from './body.js';
import { bodyOf, SOAP_NAMESPACE, writeEnvelope, XML_CONTENT_TYPE } from './envelope.js';
import { displayUrl, exchange, TransportError, type Destination } from './http.js';

/** The other side answered with a fault. `code` is E_fatalError if the fault names no UDDI code. */
export class RemoteFault extends UddiError {
  override readonly name = 'RemoteFault';
}

export interface CallOptions {
  /** How to read the reply. By default it is read leniently and kept whole. */
  rules?: ReadRules;
  stamps?: Stamps;
  /** The largest reply, in bytes. */
  limit?: number;
  /** Mends a reply that breaks the schema, and hears of each repair. */
  onRepair?: Mended;
}

const AS_SENT: ReadRules = { strict: false, keepWhole: 'all' };
const LARGEST_REPLY = 256 * 2 ** 20;

function childNamed(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}

function errorIn(report: XmlElement): RemoteFault | undefined {
  const { results } = V2.dispositionReport.read(report, AS_SENT);
  const failure = results.find(({ errno, errInfo }) => errno !== 0 || /^E_(?!success$)/.test(errInfo?.errCode ?? ''));
  if (!failure) return undefined;
  const byNumber = Object.keys(ERRNO).find((code) => isErrorCode(code) && ERRNO[code] === failure.errno);
  const code: ErrorCode = [failure.errInfo?.errCode ?? '', byNumber ?? ''].find(isErrorCode) ?? 'E_fatalError';
  return new RemoteFault(code, failure.errInfo?.value || code);
}

function faultIn(message: XmlElement): RemoteFault | undefined {
  // Some services report an error straight in the Body.
  if (message.name === 'dispositionReport') return errorIn(message);
  if (message.name !== 'Fault' || message.namespace !== SOAP_NAMESPACE) return undefined;
  const report = childNamed(childNamed(message, 'detail'), 'dispositionReport');
  const faultstring = childNamed(message, 'faultstring')?.text.trim() || 'The fault gives no reason.';
  return (report && errorIn(report)) ?? new RemoteFault('E_fatalError', faultstring);
}

/** Reads a SOAP response, and throws the fault in it if there is one. */
export async function readResponse<T>(
  response: IncomingMessage,
  url: string,
  read: (message: XmlElement) => T,
  limit = LARGEST_REPLY,
  mayBeEmpty = false,
): Promise<T> {
  const status = response.statusCode ?? 0;
  const redirected = status >= 300 && status < 400;
  try {
    if (redirected) throw new Error('a redirect');
    const message = bodyOf(
      readXml(await readBody(response, limit), charsetOf(response.headers['content-type'])),
      mayBeEmpty,
    );
    const fault = faultIn(message);
    if (fault) throw fault;
    if (status !== 200) throw new Error('no fault');
    return read(message);
  } catch (cause) {
    if (cause instanceof RemoteFault) throw cause;
    if (status === 200) {
      throw new TransportError('garbled', `The answer of ${displayUrl(url)} cannot be read. ${messageOf(cause)}`, {
        cause,
      });
    }
    const redirect = redirected ? ', a redirect, which is not followed' : '';
    throw new TransportError('status', `${displayUrl(url)} answered with HTTP ${status}${redirect}.`, { status });
  }
}

/** Resolves to the reply, or throws a RemoteFault or a TransportError. */
export function call<Request, Reply>(
  to: Destination,
  { request, reply }: Operation<Request, Reply>,
  value: Request,
  options: CallOptions = {},
): Promise<Reply> {
  const body = writeEnvelope(request.write(value, '', options.stamps ?? { generic: V2.generic }));
  // The WSDL of v3 gives each call its own name as its action.
  const SOAPAction = request.namespace.endsWith('_v3') ? `"${request.name}"` : '""';
  const headers = { 'Content-Type': XML_CONTENT_TYPE, 'Content-Length': Buffer.byteLength(body), SOAPAction };
  const read = (message: XmlElement): Reply => {
    if (isVoid(reply) && ['Body', 'dispositionReport'].includes(message.name)) return reply.read(message, AS_SENT);
    if (options.onRepair) repairReply(message, reply, options.onRepair);
    if (message.name !== reply.name) throw new Error(`It holds <${message.name}>, not <${reply.name}>.`);
    return reply.read(message, options.rules ?? AS_SENT);
  };
  return exchange(to, { method: 'POST', headers, body }, (response) =>
    readResponse(response, to.url, read, options.limit, isVoid(reply)),
  );
}
