import type { Request } from 'express';
import { badRequest, UddiError } from '../model/errors.js';

/** A browser that remembers HTTP Basic credentials sends them with any site's form. It also says whose form that is. */
export function checkPost({ headers, protocol, host }: Request): void {
  const { origin = `${protocol}://${host}`, 'sec-fetch-site': site = 'same-origin' } = headers;
  if (origin !== `${protocol}://${host}` || site !== 'same-origin') {
    throw new UddiError('E_userMismatch', 'This request comes from a page of another site.');
  }
  // A version that was given there and ignored would undo something else.
  if (headers['transfer-encoding'] !== undefined || Number(headers['content-length'] ?? 0) > 0) {
    throw badRequest('This request takes no body. Give its parameters in the query, as in ?to=12.');
  }
}
