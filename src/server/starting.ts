/** What a registry answers until it can serve. */
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { finished } from 'node:stream/promises';
import { busy } from '../model/errors.js';
import { PROPERTIES } from '../model/properties.js';
import { readBody } from '../soap/body.js';
import { versionOf } from '../soap/calls.js';
import { bodyOf, writeEnvelope, XML_CONTENT_TYPE } from '../soap/envelope.js';
import { writeFault } from '../soap/fault.js';
import { charsetOf, decodeXml } from '../wire/decode.js';
import { V3 } from '../wire/v3/index.js';
import { parseXml } from '../wire/xml.js';
import { pathOf, SOAP_PATHS } from './soap-paths.js';

const STARTING = 'The registry is starting.';
/** A request is read only to learn its version. */
const LARGEST_READ = 64 * 1024;

async function refuseCall(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const message = await readBody(request, LARGEST_READ)
    .then((body) => bodyOf(parseXml(decodeXml(body, charsetOf(request.headers['content-type'])))))
    .catch(() => undefined);
  // Closing while the client still sends would reset the connection, and it would lose the fault.
  await finished(request.resume()).catch(() => undefined);
  const usual = SOAP_PATHS.get(pathOf(request.url))?.startsWith('v3') ? V3 : undefined;
  const fault = writeFault(
    busy(`${STARTING} Try again shortly.`),
    versionOf(message, usual),
    PROPERTIES.operatorName.initial,
  );
  // SOAP clients look for a fault only under this status.
  response.writeHead(500, { 'Content-Type': XML_CONTENT_TYPE, SOAPAction: '""', 'Retry-After': 1 });
  response.end(writeEnvelope(fault));
}

export const answerWhileStarting: RequestListener = (request, response) => {
  if (request.method === 'POST' && SOAP_PATHS.has(pathOf(request.url))) void refuseCall(request, response);
  else response.writeHead(503, { 'Content-Type': 'text/plain', 'Retry-After': 1 }).end(`${STARTING}\n`);
};
