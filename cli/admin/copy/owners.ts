/** What the source tells only to a publisher: the relationships of their businesses, each with its direction. */
import type { PublisherAssertion } from '../../../src/model/entities.js';
import { UddiError } from '../../../src/model/errors.js';
import type { Destination } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import type { Mended } from '../../../src/wire/repair.js';
import { publishing } from '../../../src/wire/v2/operations.js';
import { RULES } from './source.js';

export interface Login {
  userID: string;
  cred: string;
}

const COMPLETE = 'status:complete';

/** The publishing address beside an inquiry address, where the registry is jUDDI 2, Oracle's or one like this. */
export function publishingUrlBeside(inquiryUrl: string): string | undefined {
  const url = new URL(inquiryUrl);
  const path = url.pathname
    .replace(/\/juddi\/inquiry\/?$/, '/juddi/publish')
    .replace(/\/uddi\/inquiry\/?$/, '/uddi/publishing');
  return path === url.pathname ? undefined : Object.assign(url, { pathname: path }).href;
}

export async function completedAssertionsOf(
  to: Destination,
  login: Login,
  onRepair: Mended,
): Promise<PublisherAssertion[]> {
  const options = { rules: RULES, onRepair };
  try {
    const { authInfo } = await call(to, publishing.get_authToken, login, options);
    try {
      const request = { authInfo, completionStatus: COMPLETE };
      const report = await call(to, publishing.get_assertionStatusReport, request, options);
      return report.assertionStatusItems
        .filter(({ completionStatus }) => completionStatus === COMPLETE)
        .map(({ fromKey, toKey, keyedReference }) => ({ fromKey, toKey, keyedReference }));
    } finally {
      await call(to, publishing.discard_authToken, { authInfo }, options).catch(() => undefined);
    }
  } catch (error) {
    if (!(error instanceof UddiError)) throw error;
    throw new UddiError(error.code, `The source refused ${login.userID}, so nothing was copied: ${error.message}`);
  }
}
