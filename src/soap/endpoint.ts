/** Answers SOAP requests: bytes to message, message to call, and the reply or the fault back. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import type { Caller } from '../model/caller.js';
import type { ErrorCode } from '../model/errors.js';
import type { PropertyValues } from '../model/properties.js';
import { charsetOf, decodeXml } from '../wire/decode.js';
import type { UddiVersion } from '../wire/operations.js';
import type { ReadRules } from '../wire/scalars.js';
import { V3 } from '../wire/v3/index.js';
import { parseXml, type XmlElement } from '../wire/xml.js';
import { readBody, type BodyBudget } from './body.js';
import { findCall, versionOf, type Call } from './calls.js';
import { bodyOf, checkRequestEnvelope, writeEnvelope, XML_CONTENT_TYPE } from './envelope.js';
import { publicError, writeFault } from './fault.js';

/** Keeps replies, by the very bytes that asked for them, so that a request which repeats is not even parsed. */
export interface Memory<Context> {
  mayKeep(request: Buffer): boolean;
  recall(context: Context, question: string): Promise<{ call: string; reply: string } | undefined>;
  /** Gives what `work` gives, and may keep it. */
  keep(context: Context, question: string, call: string, work: (context: Context) => Promise<string>): Promise<string>;
}

export interface Endpoint<Context> {
  /** Names it in its WSDL, in logs and in metrics. */
  name: string;
  calls: Call<Context>[];
  /** That of a fault to a request which shows none. By default v2. */
  version?: UddiVersion;
  /** Runs before the body is read, unless it asks for the message. It throws to turn the caller away with HTTP 401 or 403. */
  admit(request: IncomingMessage, message: () => Promise<XmlElement>): Context | Promise<Context>;
  rules(): ReadRules;
  /** The largest request, in bytes. */
  limit: number;
  memory?: Memory<Context>;
}

/** What all the endpoints of a process share. */
export interface SoapHost {
  log: Logger;
  budget: BodyBudget;
  operator(): string;
  compatibility(): PropertyValues['compatibility'];
  observe(endpoint: string, call: string, seconds: number, outcome: ErrorCode): void;
}

/** UDDI's own names are long enough that its elements and attributes average more than this. */
const BYTES_PER_NODE = 16;

const STATUS_OF_REFUSAL: Partial<Record<ErrorCode, number>> = {
  E_authTokenRequired: 401,
  E_unknownUser: 401,
  E_userMismatch: 403,
};

export const BASIC_CHALLENGE = 'Basic realm="uddi-registry", charset="UTF-8"';

export function statusOfRefusal(code: ErrorCode): number {
  return STATUS_OF_REFUSAL[code] ?? 500;
}

function send(
  request: IncomingMessage,
  response: ServerResponse,
  status: number,
  body: string,
  requestId: string,
): void {
  const text = writeEnvelope(body);
  if (status === 401) response.setHeader('WWW-Authenticate', BASIC_CHALLENGE);
  // One Perl client insists on a SOAPAction header in the response.
  response.writeHead(status, {
    'Content-Type': XML_CONTENT_TYPE,
    'Content-Length': Buffer.byteLength(text),
    SOAPAction: '""',
    'X-Request-Id': requestId,
  });
  if (request.complete) response.end(text);
  else {
    // Closing while the client still sends would reset the connection, and it would lose the fault.
    response.write(text);
    request.on('end', () => response.end()).resume();
  }
}

export async function answer<Context>(
  endpoint: Endpoint<Context>,
  host: SoapHost,
  request: IncomingMessage,
  response: ServerResponse,
  caller: Caller,
): Promise<void> {
  const started = performance.now();
  const { requestId, address } = caller;
  const held = host.budget.open();
  let version = versionOf(undefined, endpoint.version);
  let call = 'unknown';
  let admitted = false;
  let outcome: ErrorCode = 'E_success';
  let reading: Promise<XmlElement> | undefined;
  let receiving: Promise<Buffer> | undefined;
  const charset = charsetOf(request.headers['content-type']);
  const receive = (): Promise<Buffer> => (receiving ??= readBody(request, endpoint.limit, held.charge));
  const read = async (): Promise<XmlElement> => {
    const text = decodeXml(await receive(), charset);
    const envelope = parseXml(text, Math.ceil(endpoint.limit / BYTES_PER_NODE));
    const message = bodyOf(envelope);
    version = versionOf(message, endpoint.version);
    checkRequestEnvelope(envelope, message);
    return message;
  };
  const work = async (context: Context): Promise<string> => {
    const body = await receive();
    const memory = endpoint.memory?.mayKeep(body) ? endpoint.memory : undefined;
    const question = memory ? `${charset ?? ''} ${body.toString('latin1')}` : '';
    const recalled = await memory?.recall(context, question).catch(async (error: unknown) => {
      // For the version of the fault.
      await read();
      throw error;
    });
    if (recalled) {
      call = recalled.call;
      return recalled.reply;
    }
    const message = await (reading ?? read());
    const rules = endpoint.rules();
    const found = findCall(endpoint.calls, message, rules);
    call = found.request.name;
    caller.route ??= `UDDI v${version.generic?.[0] ?? '3'}`;
    const stamps = { generic: version.generic ?? '', operator: host.operator(), compatibility: host.compatibility() };
    const reply = (view: Context): Promise<string> => found.answer(view, message, rules, stamps);
    return memory ? memory.keep(context, question, call, reply) : reply(context);
  };
  try {
    const context = await endpoint.admit(request, () => (reading ??= read()));
    admitted = true;
    send(request, response, 200, await work(context), requestId);
    host.log.debug({ requestId, address, call }, 'Answered.');
  } catch (error) {
    const refusal = publicError(error, host.log, { requestId, address, call });
    outcome = refusal.code;
    send(
      request,
      response,
      // A v3 client proves itself in the message, and looks for a fault under this status alone.
      admitted || (reading && version === V3) ? 500 : statusOfRefusal(outcome),
      writeFault(refusal, version, host.operator()),
      requestId,
    );
  } finally {
    held.close();
    host.observe(endpoint.name, call, (performance.now() - started) / 1000, outcome);
  }
}
