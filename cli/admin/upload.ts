/** Sends a file to the import route, and follows what the registry tells about it. */
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { isErrorCode, messageOf, UddiError } from '../../src/model/errors.js';
import { TransportError, type HttpRequest } from '../../src/soap/http.js';
import {
  readImportEvent,
  writeImportQuery,
  type ImportEvent,
  type StreamOptions,
  type StreamOutcome,
} from '../../src/wire/admin/import.js';
import { send } from './plain-http.js';
import type { Session } from './session.js';

export function upload(
  session: Session,
  options: StreamOptions,
  body: Readable,
  hear: (event: ImportEvent) => void,
): Promise<StreamOutcome> {
  const request: HttpRequest = { method: 'PUT', headers: { 'Content-Type': 'application/xml' }, body };
  return send(session, `import?${writeImportQuery(options)}`, request, async (response) => {
    let last: ImportEvent = {};
    try {
      for await (const line of createInterface(response)) hear((last = readImportEvent(line)));
    } catch (cause) {
      throw new TransportError('garbled', `The registry's answer cannot be read. ${messageOf(cause)}`, { cause });
    }
    const { outcome, refusal } = last;
    if (outcome) return outcome;
    if (refusal) throw new UddiError(isErrorCode(refusal.code) ? refusal.code : 'E_fatalError', refusal.message);
    throw new TransportError('garbled', "The registry's answer ends early. Check whether the import took effect.");
  });
}
