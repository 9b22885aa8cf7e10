/** All that the reference checks of one save need to know, in one statement. */
import type { ValueSet } from '../../model/value-sets.js';
import type { Queryable } from '../database/database.js';
import { sql } from '../database/sql.js';
import { uuids } from '../entities/tables.js';
import { listedAmong, type SetValue } from './tree.js';
import { VALUE_SET } from './lists.js';

export interface Questions {
  tModelKeys: string[];
  values: SetValue[];
  businessKeys: string[];
}

export interface Answers {
  /** That of the properties, when the rest was read. */
  revision: string;
  /** The tModels that exist. */
  sets: ValueSet[];
  /** The indexes of the values that are listed. */
  listed: number[];
  /** The businesses that exist. */
  owners: [businessKey: string, owner: string | null][];
}

export async function readAnswers(db: Queryable, { tModelKeys, values, businessKeys }: Questions): Promise<Answers> {
  const [answers] = await db.query<Answers>(sql`
    select revision,
      (select coalesce(json_agg(${VALUE_SET}), '[]') from tmodel t where key = any(${uuids(tModelKeys)})) as sets,
      array(select index from (${listedAmong(values)}) found) as listed,
      (select coalesce(json_agg(json_build_array(upper(key::text), owner)), '[]')
       from business where key = any(${uuids(businessKeys)})) as owners
    from node`);
  if (!answers) throw new Error('The registry is not seeded.');
  return answers;
}
