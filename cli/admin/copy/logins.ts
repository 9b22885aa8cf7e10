/** What the source tells only to a publisher: their assertions, each with its direction, and in v3 their hidden tModels. */
import { assertionId } from '../../../src/model/changes.js';
import { UddiError } from '../../../src/model/errors.js';
import type { Destination } from '../../../src/soap/http.js';
import { call } from '../../../src/soap/outgoing.js';
import type { Mended } from '../../../src/wire/repair.js';
import { publishing as inV2 } from '../../../src/wire/v2/operations.js';
import { publishing as inV3 } from '../../../src/wire/v3/publishing.js';
import { RULES, type Relationship } from './source.js';

export interface Login {
  userID: string;
  cred: string;
}

export interface Told {
  relationships: Relationship[];
  hiddenTModels: string[];
}

export interface Desks {
  version: 2 | 3;
  security: Destination;
  publishing: Destination;
}

const COMPLETE = 'status:complete';

function refusalOf({ userID }: Login, error: unknown): unknown {
  if (!(error instanceof UddiError)) return error;
  return new UddiError(error.code, `The source refused ${userID}, so nothing was copied: ${error.message}`);
}

export async function tokenOf({ version, security }: Desks, login: Login, onRepair?: Mended): Promise<string> {
  try {
    return (await call(security, (version === 3 ? inV3 : inV2).get_authToken, login, { rules: RULES, onRepair }))
      .authInfo;
  } catch (error) {
    throw refusalOf(login, error);
  }
}

/** v2 gives the completed assertions. v3 gives those too that wait for the other party, and the signatures. */
export async function toldTo(desks: Desks, login: Login, onRepair: Mended): Promise<Told> {
  const { version, security, publishing: to } = desks;
  const [calls, options] = [version === 3 ? inV3 : inV2, { rules: RULES, onRepair }];
  const authInfo = await tokenOf(desks, login, onRepair);
  try {
    const completionStatus = version === 3 ? undefined : COMPLETE;
    const { assertionStatusItems } = await call(
      to,
      calls.get_assertionStatusReport,
      { authInfo, completionStatus },
      options,
    );
    const own =
      version === 3 ? (await call(to, calls.get_publisherAssertions, { authInfo }, options)).publisherAssertions : [];
    const saved = new Map(own.map((one) => [assertionId(one), one]));
    const relationships = assertionStatusItems.flatMap(
      ({ completionStatus: status, fromKey, toKey, keyedReference, keysOwned }) => {
        const plain = { fromKey, toKey, keyedReference };
        const side = (end: 'fromKey' | 'toKey', other: string): typeof plain | undefined => {
          if (status !== COMPLETE && (version === 2 || status !== `status:${other}_incomplete`)) return undefined;
          return (keysOwned[end] && saved.get(assertionId(plain))) || plain;
        };
        const [from, toSide] = [side('fromKey', 'toKey'), side('toKey', 'fromKey')];
        return (from ?? toSide) ? [{ from, to: toSide, directed: true }] : [];
      },
    );
    const hidden =
      version === 3
        ? (await call(to, inV3.get_registeredInfo, { authInfo, infoSelection: 'hidden' }, options)).tModelInfos
        : [];
    return { relationships, hiddenTModels: hidden.map(({ tModelKey }) => tModelKey) };
  } catch (error) {
    throw refusalOf(login, error);
  } finally {
    await call(security, calls.discard_authToken, { authInfo }, options).catch(() => undefined);
  }
}
