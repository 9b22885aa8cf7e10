/** What a session must know of its version of UDDI: where the endpoints are, and how to log in. */
import { quote } from '../model/errors.js';
import type { PublishingApi } from '../model/messages.js';
import type { Operations } from '../wire/operations.js';
import { publishing as publishingV2 } from '../wire/v2/operations.js';
import { publishing as publishingV3 } from '../wire/v3/publishing.js';

export type Endpoint = 'inquiry' | 'publishing' | 'security' | 'custody' | 'subscription';
export type Urls = Partial<Record<Endpoint, URL>>;
type Addresses = Partial<Record<'url' | `${Endpoint}Url`, string>>;

export interface Dialect {
  urlsOf(addresses: Addresses): Urls;
  security: Pick<Operations<PublishingApi>, 'get_authToken' | 'discard_authToken'>;
  /** An inquiry proves who asks with a token. Otherwise it takes HTTP Basic. */
  tokenInInquiry: boolean;
}

/** Any address that the registry prints at its start will do for its own. */
const OWN_PATH = /(\/uddi(\/v3)?(\/(inquiry|publishing|security|custody|subscription|admin))?)?\/?$/;
const JUDDI_ROOT = /^.*\/juddiv3(?=\/|$)/;

function checked(url: string, option: string): URL {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url);
  throw new TypeError(`The ${option} ${quote(url.replace(/[^/]*@/, ''))} is not an http or https URL.`);
}

/** `pathIn` turns the path of the registry's address into the endpoint's. */
function urlOf(addresses: Addresses, endpoint: Endpoint, pathIn: (path: string) => string): URL | undefined {
  const own = addresses[`${endpoint}Url`];
  if (own !== undefined) return checked(own, `${endpoint} URL`);
  if (addresses.url === undefined) return undefined;
  const url = checked(addresses.url, 'registry URL');
  return Object.assign(url, { pathname: pathIn(url.pathname), search: '', hash: '' });
}

export const V2_DIALECT: Dialect = {
  urlsOf(addresses) {
    const at = (endpoint: Endpoint): URL | undefined =>
      urlOf(addresses, endpoint, (path) => `${path.replace(OWN_PATH, '')}/uddi/${endpoint}`);
    return { inquiry: at('inquiry'), publishing: at('publishing'), security: at('publishing') };
  },
  security: publishingV2,
  tokenInInquiry: false,
};

export const V3_DIALECT: Dialect = {
  urlsOf(addresses) {
    const at = (endpoint: Endpoint, inJuddi: string): URL | undefined =>
      urlOf(addresses, endpoint, (path) => {
        const [root] = JUDDI_ROOT.exec(path) ?? [];
        return root ? `${root}/services/${inJuddi}` : `${path.replace(OWN_PATH, '')}/uddi/v3/${endpoint}`;
      });
    const publishing = at('publishing', 'publish');
    // The password goes where the token is used, and never to the `url` that a publishingUrl outranks.
    const beside = (endpoint: Endpoint, inJuddi: string = endpoint): URL | undefined => {
      if (addresses[`${endpoint}Url`] !== undefined) return at(endpoint, inJuddi);
      if (!publishing) return undefined;
      const pathname = publishing.pathname.replace(/(?<=\/)publish(ing)?\/?$/, (_, ours) =>
        ours ? endpoint : inJuddi,
      );
      return Object.assign(new URL(publishing), { pathname });
    };
    return {
      inquiry: at('inquiry', 'inquiry'),
      publishing,
      security: beside('security'),
      custody: beside('custody', 'custody-transfer'),
      subscription: beside('subscription'),
    };
  },
  security: publishingV3,
  tokenInInquiry: true,
};
