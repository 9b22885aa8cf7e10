/** The admin endpoint's routes for what is too large for a SOAP message. */
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { isErrorCode, UddiError } from '../../src/model/errors.js';
import { displayUrl, exchange, TransportError, type HttpRequest } from '../../src/soap/http.js';
import type { Session } from './session.js';

export async function send<T>(
  session: Session,
  route: string,
  request: HttpRequest,
  read: (response: IncomingMessage) => Promise<T>,
): Promise<T> {
  const admin = await session.destination();
  const url = `${admin.url.replace(/\/$/, '')}/${route}`;
  return exchange({ ...admin, url }, request, async (response) => {
    if (response.statusCode === 200) return read(response);
    const [, code = '', message = ''] = /^(\w+): (.*)/.exec(await text(response)) ?? [];
    if (isErrorCode(code)) throw new UddiError(code, message);
    throw new TransportError('status', `${displayUrl(url)} answered with HTTP ${response.statusCode ?? 0}.`);
  });
}
