/** Loads WSDL from files and from the web. For the publisher's side only: the server never fetches. */
import { readFile, stat } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { rootCertificates } from 'node:tls';
import { pathToFileURL } from 'node:url';
import { codeOf, quote } from '../model/errors.js';
import { describeSize } from '../model/text.js';
import { readBody } from '../soap/body.js';
import {
  DEFAULT_TIMEOUT_MS,
  displayUrl,
  exchange,
  faultOfLogin,
  TransportError,
  type Destination,
} from '../soap/http.js';
import { charsetOf } from '../wire/decode.js';
import { WsdlError } from './definitions.js';
import { isOnTheWeb, withLogin, type Loaded, type WsdlLoader } from './read.js';

interface FetchOptions {
  ca?: NonNullable<Destination['tls']>['ca'];
  timeoutMs?: number;
  signal?: AbortSignal;
}

const LARGEST_DOCUMENT = 64 * 2 ** 20;
const MOST_REDIRECTS = 5;

export function locationOf(source: string | URL): URL {
  if (source instanceof URL) return source;
  if (!/^(https?|file):\/\//i.test(source)) return pathToFileURL(source);
  const fault = faultOfLogin(source);
  if (fault) throw new WsdlError(fault);
  if (URL.canParse(source)) return new URL(source);
  throw new WsdlError(`${quote(displayUrl(source))} is not a valid URL.`);
}

async function fromDisk(location: URL): Promise<Loaded> {
  const file = await stat(location).catch((error: unknown) => {
    throw codeOf(error) === 'ENOENT' ? new WsdlError('There is no such file.') : error;
  });
  // A device or a pipe could go on for ever.
  if (!file.isFile()) throw new WsdlError('It is not a file.');
  if (file.size > LARGEST_DOCUMENT) throw new WsdlError(`It is larger than ${describeSize(LARGEST_DOCUMENT)}.`);
  return { bytes: await readFile(location) };
}

function loginAdvice({ username, password }: URL): string {
  if (username === '') return ' It wants a login. One in the URL is sent only to the same scheme, host and port.';
  return ` It refused the user and password.${password.includes('%') ? ' A % in a password is written as %25.' : ''}`;
}

/** The document, or where it has moved to. */
async function outcomeOf(response: IncomingMessage, location: URL): Promise<Loaded | URL> {
  const { statusCode = 0, headers } = response;
  if (statusCode === 200) {
    return { bytes: await readBody(response, LARGEST_DOCUMENT), charset: charsetOf(headers['content-type']), location };
  }
  const redirected = statusCode >= 300 && statusCode < 400 && headers.location !== undefined;
  if (!redirected) {
    const advice = statusCode === 401 ? loginAdvice(location) : '';
    throw new TransportError('status', `${displayUrl(location.href)} answered with HTTP ${statusCode}.${advice}`);
  }
  response.destroy();
  return new URL(headers.location ?? '', location);
}

async function fromTheWeb(first: URL, { ca, timeoutMs = DEFAULT_TIMEOUT_MS, signal }: FetchOptions): Promise<Loaded> {
  // The CA was given for the registry, and the WSDL may well be on a public host.
  const tls = ca === undefined ? undefined : { ca: [...rootCertificates, ca].flat() };
  let location = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const outcome = await exchange({ url: location.href, tls, timeoutMs, signal }, { method: 'GET' }, (response) =>
      outcomeOf(response, location),
    );
    if (!(outcome instanceof URL)) return outcome;
    location = withLogin(outcome, [first]);
  }
  throw new TransportError('status', `${displayUrl(first.href)} redirects more than ${MOST_REDIRECTS} times.`);
}

export function fetchingLoader(options: FetchOptions = {}): WsdlLoader {
  return (location) => {
    if (isOnTheWeb(location)) return fromTheWeb(location, options);
    if (location.protocol === 'file:') return fromDisk(location);
    throw new WsdlError(`Only files, http and https can be read, not ${location.protocol}`);
  };
}
