/** get_allValidValues, which the registry sends and does not answer. */
import { Vocabulary } from '../elements.js';
import { child, many, optional } from '../fields.js';
import type { Operation } from '../operations.js';
import { verbatim } from '../scalars.js';
import { keyElement, token } from './parts.js';

export interface GetAllValidValues {
  tModelKey: string;
  chunkToken?: string;
}

export interface ValidValuesList {
  /** Absent or `0` in the last chunk. */
  chunkToken?: string;
  values: string[];
}

const caching = new Vocabulary('urn:uddi-org:vscache_v3');
const chunkToken = optional(child(caching.simple('chunkToken', verbatim)));

export const getAllValidValues: Operation<GetAllValidValues, ValidValuesList> = {
  request: caching.struct<GetAllValidValues>('get_allValidValues', {
    tModelKey: child(keyElement('tModel')),
    chunkToken,
  }),
  reply: caching.struct<ValidValuesList>('validValuesList', {
    chunkToken,
    values: many(caching.wrapper('validValue', child(caching.simple('keyValue', token)))),
  }),
};
