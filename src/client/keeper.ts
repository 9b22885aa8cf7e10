/** `?contracts` at the publishing endpoint, where this registry takes WSDL to keep. */
import type { IncomingMessage } from 'node:http';
import { isErrorCode, UddiError } from '../model/errors.js';
import { readBody } from '../soap/body.js';
import { displayUrl, exchange, TransportError, type Destination } from '../soap/http.js';
import { objectsOf, type Properties } from '../support/walk.js';
import type { KeeperFacts, StoreReport, StoreRequest } from '../wsdl/contract/keeper.js';

const LARGEST_REPLY = 2 ** 22;

function at(to: Destination): Destination {
  return { ...to, url: Object.assign(new URL(to.url), { search: 'contracts' }).href };
}

async function textOf(response: IncomingMessage): Promise<string> {
  return (await readBody(response, LARGEST_REPLY)).toString();
}

function objectIn(text: string): Properties {
  try {
    return objectsOf([JSON.parse(text)])[0] ?? {};
  } catch {
    return {};
  }
}

function isReport(reply: Properties): reply is Properties & StoreReport {
  return Array.isArray(reply.changes) && Array.isArray(reply.changedKeys);
}

/** Undefined from another vendor's registry, however that refuses. */
export function askKeeper(to: Destination): Promise<KeeperFacts | undefined> {
  return exchange(at(to), { method: 'GET' }, async (response) => {
    const { baseUrl, maxBytes } = objectIn(await textOf(response));
    return typeof baseUrl === 'string' && typeof maxBytes === 'number' ? { baseUrl, maxBytes } : undefined;
  }).catch(() => undefined);
}

/** With an empty token, the destination's HTTP Basic credentials say who asks. */
export function sendContract(to: Destination, token: string, request: StoreRequest): Promise<StoreReport> {
  const headers = { 'Content-Type': 'application/json', 'UDDI-AuthInfo': token };
  return exchange(at(to), { method: 'PUT', headers, body: JSON.stringify(request) }, async (response) => {
    const text = await textOf(response);
    const reply = objectIn(text);
    if (isReport(reply)) return reply;
    const [, code = '', message = ''] = /^(E_\w+): (.*)/.exec(text) ?? [];
    if (isErrorCode(code)) throw new UddiError(code, message);
    const { statusCode: status = 0 } = response;
    throw new TransportError('status', `${displayUrl(to.url)} answered the PUT of the WSDL with HTTP ${status}.`, {
      status,
    });
  });
}
