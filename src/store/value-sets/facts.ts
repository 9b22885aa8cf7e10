/** All that the reference checks of saves need to know, in one statement. */
import type { EntityKind } from '../../model/entities.js';
import type { ValueSet } from '../../model/value-sets.js';
import type { Queryable } from '../database/database.js';
import { sql, type Sql } from '../database/sql.js';
import { tableOf, uuids } from '../entities/tables.js';
import { listedAmong, type SetValue } from './tree.js';
import { VALUE_SET } from './lists.js';

export interface Questions {
  tModelKeys: string[];
  values: SetValue[];
  /** Services and bindings are looked for under these too. */
  businessKeys: string[];
}

export interface Answers {
  /** That of the properties, when the rest was read. */
  revision: string;
  /** The tModels that exist. */
  sets: ValueSet[];
  /** The values that are listed. */
  listed: SetValue[];
  /** The businesses that exist. */
  owners: [businessKey: string, owner: string | null][];
  /** The `idOf` each service and binding that exists. */
  children: string[];
}

export async function readAnswers(db: Queryable, { tModelKeys, values, businessKeys }: Questions): Promise<Answers> {
  const having = (kind: EntityKind): Sql =>
    sql`array(select ${kind} || ' ' || upper(key::text) from ${tableOf(kind)} where key = any(${uuids(businessKeys)}))`;
  const children = businessKeys.length > 0 ? sql`${having('service')} || ${having('binding')}` : sql`'{}'::text[]`;
  const [answers] = await db.query<Omit<Answers, 'listed'> & { listed: number[] }>(sql`
    select revision,
      (select coalesce(json_agg(${VALUE_SET}), '[]') from tmodel t where key = any(${uuids(tModelKeys)})) as sets,
      to_json(array(select index from (${listedAmong(values)}) found)) as listed,
      (select coalesce(json_agg(json_build_array(upper(key::text), owner)), '[]')
       from business where key = any(${uuids(businessKeys)})) as owners,
      ${children} as children
    from node`);
  if (!answers) throw new Error('The registry is not seeded.');
  return { ...answers, listed: answers.listed.flatMap((index) => values[index] ?? []) };
}
