/** Finds out which version of UDDI a source speaks, where its other addresses are, and whether it wants a login. */
import { UddiError } from '../../../src/model/errors.js';
import { displayUrl, TransportError, type Destination } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import type { Mended } from '../../../src/wire/repair.js';
import { inquiry as inV2 } from '../../../src/wire/v2/operations.js';
import { inquiry as inV3 } from '../../../src/wire/v3/inquiry.js';
import type { XmlElement } from '../../../src/wire/xml.js';
import { UsageError } from '../../exit.js';
import { tokenOf, toldTo, type Desks, type Login, type Told } from './logins.js';
import { SourceV2 } from './source-v2.js';
import { EVERYTHING, SourceV3 } from './source-v3.js';
import { NO_BAGS, readBy, type Source } from './source.js';

export interface Given {
  to: Destination;
  logins: Login[];
  publishingUrl?: string;
  securityUrl?: string;
  /** The source is asked in v2, whatever else it speaks. */
  onlyV2: boolean;
}

export interface Connection {
  source: Source;
  url: string;
  told: Told[];
  warnings: string[];
}

type Beside = [inquiry: RegExp, publishing: string, security: string];

/** Those of jUDDI 2 and 3, of Oracle's registry, and of this one. */
const BESIDE: Beside[] = [
  [/\/juddi\/inquiry\/?$/, '/juddi/publish', '/juddi/publish'],
  [/\/uddi\/inquiry\/?$/, '/uddi/publishing', '/uddi/publishing'],
  [/\/uddi\/v3\/inquiry\/?$/, '/uddi/v3/publishing', '/uddi/v3/security'],
  [/\/services\/inquiry\/?$/, '/services/publish', '/services/security'],
  [/\/services\/inquiryv2\/?$/, '/services/publishv2', '/services/publishv2'],
];
const JUDDIS_V2 = /(?<=\/services\/inquiry)v2\/?$/;
const OWN_V3 = /(?<=\/uddi)\/v3(?=\/inquiry\/?$)/;

function withPath(url: string, from: RegExp, to: string): string | undefined {
  const parsed = new URL(url);
  return from.test(parsed.pathname)
    ? Object.assign(parsed, { pathname: parsed.pathname.replace(from, to) }).href
    : undefined;
}

function desksOf({ to, publishingUrl, securityUrl }: Given, url: string, version: 2 | 3): Desks {
  const [inquiry, publishing, security] = BESIDE.find(([path]) => path.test(new URL(url).pathname)) ?? [];
  const beside = (path = ''): string | undefined => inquiry && withPath(url, inquiry, path);
  const publishAt = publishingUrl ?? beside(publishing);
  if (publishAt === undefined) throw new UsageError('-sourceLogin needs -publishingUrl for this source.');
  const logInAt = securityUrl ?? (version === 3 ? beside(security) : undefined) ?? publishAt;
  return { version, publishing: { ...to, url: publishAt }, security: { ...to, url: logInAt } };
}

type Answer = 'yes' | 'no' | 'with a token' | 'with HTTP Basic';

/** A source that is only busy or down must not pass for one of an older version, which would cost its names. */
async function speaks(to: Destination, version: 2 | 3): Promise<Answer> {
  const operation = (version === 3 ? inV3 : inV2).find_tModel;
  const read = ({ namespace }: XmlElement): boolean => version === 2 || namespace === operation.reply.namespace;
  const find = {
    ...(version === 3 ? EVERYTHING : { ...NO_BAGS, findQualifiers: [] }),
    maxRows: 1,
    name: { value: 'uddi%' },
  };
  try {
    return (await call(to, readBy(operation, read), find)) ? 'yes' : 'no';
  } catch (error) {
    if (error instanceof UddiError && error.code !== 'E_busy') {
      return error.code.startsWith('E_authToken') ? 'with a token' : 'no';
    }
    if (!(error instanceof TransportError)) throw error;
    if (error.status === 401) return 'with HTTP Basic';
    if (error.reason === 'garbled' || (error.status !== undefined && error.status <= 501 && error.status !== 429)) {
      return 'no';
    }
    throw error;
  }
}

/** The first login is the one for inquiry. Its password goes there only if the source asks for one. */
async function enter(to: Destination, version: 2 | 3, [login]: Login[]): Promise<{ to: Destination; answer: Answer }> {
  const answer = await speaks(to, version);
  if (answer === 'yes' || answer === 'no') return { to, answer };
  if (!login) {
    throw new UddiError('E_authTokenRequired', `${displayUrl(to.url)} wants a login. Give one with -sourceLogin.`);
  }
  // A v2 inquiry has no place for a token.
  if (answer === 'with a token' && version === 3) return { to, answer };
  const asUser = { ...to, basic: { user: login.userID, password: login.cred } };
  const again = await speaks(asUser, version);
  if (again === 'yes' || again === 'no' || (again === 'with a token' && version === 3)) {
    return { to: asUser, answer: again };
  }
  throw new UddiError('E_unknownUser', `The source refused ${login.userID}, so nothing was copied.`);
}

async function toldBy(
  given: Given,
  url: string,
  version: 2 | 3,
  mended: Mended,
  warnings: string[],
  guarded: boolean,
): Promise<Told[]> {
  const told: Told[] = [];
  for (const [index, login] of given.logins.entries()) {
    try {
      told.push(await toldTo(desksOf(given, url, version), login, mended));
    } catch (error) {
      // The login that opens inquiry may be a reader's.
      if (
        !guarded ||
        index > 0 ||
        !(
          error instanceof UddiError ||
          error instanceof UsageError ||
          (error instanceof TransportError && error.status === 403)
        )
      ) {
        throw error;
      }
      warnings.push(`${login.userID} is used for inquiry alone: the source would not take it as a publisher's login.`);
    }
  }
  return told;
}

export async function connect(given: Given, mended: Mended): Promise<Connection> {
  const { logins } = given;
  const warnings: string[] = [];
  const better = withPath(given.to.url, JUDDIS_V2, '');
  const url = better ?? given.to.url;
  const { to, answer } = given.onlyV2 ? { to: given.to, answer: 'no' } : await enter({ ...given.to, url }, 3, logins);
  const advice = `jUDDI has a better address, ${displayUrl(url)}, which gives named keys, signatures, owners and times`;

  if (answer === 'no') {
    if (better) {
      warnings.push(`${advice}. ${given.onlyV2 ? 'Leave out -v2 to use it.' : 'It did not answer in UDDI v3.'}`);
    }
    const { to: entered } = await enter(given.to, 2, logins);
    const told = await toldBy(given, given.to.url, 2, mended, warnings, !!entered.basic);
    return { source: new SourceV2(entered, mended), url: given.to.url, told, warnings };
  }
  if (better) warnings.push(`${advice}, so that one is used. -v2 keeps to the one that was given.`);
  const [login] = logins;
  const logIn = answer === 'with a token' && login ? () => tokenOf(desksOf(given, url, 3), login) : undefined;
  await logIn?.();
  const twin = {
    ...to,
    url: withPath(url, OWN_V3, '') ?? url,
    ...(logIn && login && { basic: { user: login.userID, password: login.cred } }),
  };
  const alsoInV2 = (await speaks(twin, 2)) === 'yes';
  const told = await toldBy(given, url, 3, mended, warnings, !!logIn || !!to.basic);
  return { source: new SourceV3({ to, logIn, inV2: alsoInV2 ? twin : undefined }, mended), url, told, warnings };
}
