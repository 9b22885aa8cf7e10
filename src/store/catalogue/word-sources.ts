/** The texts of an entity that the word search looks in. */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import { keyFromUuid } from '../../model/keys.js';
import type { WordedKind, WordedRef } from '../../model/word-search.js';
import { VERSIONS } from '../contracts/versions.js';
import { inBatches } from '../database/cursor.js';
import type { Queryable } from '../database/database.js';
import { join, literal, sql, type Sql } from '../database/sql.js';
import { tableOf, uuidsOfKind } from '../entities/tables.js';

const MOST_TEXTS = 1000;
const LONGEST_TEXT = 255;

export interface WordSource extends WordedRef {
  names: string[];
  /** Its own first one. */
  description?: string;
  /** A service's bindings' too. */
  descriptions: string[];
  identifiers: string[];
  namespaces: string[];
  operations: string[];
  /** A service's access points. */
  addresses: string[];
  businessKey?: string;
  businessName?: string;
}

function texts(select: Sql): Sql {
  return sql`array(
    select left(text, ${literal(LONGEST_TEXT)}) from (${select}) texts (text) where text <> '' limit ${literal(MOST_TEXTS)})`;
}

function valuesIn(list: Sql): Sql {
  return sql`select one->>'value' from jsonb_array_elements(${list}) one`;
}

const BINDINGS = sql`(select body from binding where service_key = e.key order by position) b`;
const DESCRIPTIONS = valuesIn(sql`e.body->'descriptions'`);

const OF_SERVICES = sql`
  'descriptions', ${texts(sql`${DESCRIPTIONS} union all select d.* from ${BINDINGS}, lateral (${valuesIn(sql`b.body->'descriptions'`)}) d`)},
  'addresses', ${texts(sql`select b.body->'accessPoint'->>'value' from ${BINDINGS}`)},
  'businessKey', upper(e.business_key::text),
  'businessName', (select left(body->'names'->0->>'value', ${literal(LONGEST_TEXT)}) from business where key = e.business_key)`;

function sourcesOf(kind: WordedKind, refs: WordedRef[]): Sql {
  return sql`
    select json_strip_nulls(json_build_object(
      'kind', ${kind}::text, 'key', upper(e.key::text),
      'names', ${texts(valuesIn(sql`coalesce(e.body->'names', jsonb_build_array(e.body->'name'))`))},
      'description', left(e.body->'descriptions'->0->>'value', ${literal(LONGEST_TEXT)}),
      'identifiers', ${texts(sql`select one->>'keyValue' from jsonb_array_elements(e.body->'identifierBag') one`)},
      'namespaces', ${texts(sql`
        select one->>'keyValue' from jsonb_array_elements(e.body->'categoryBag') one
        where one->>'tModelKey' = ${CANONICAL.xmlNamespace}`)},
      'operations', ${texts(sql`
        select name from contract_operation o where key = e.key and kind = ${kind}
          and exists (select from ${VERSIONS} where key = o.key and kind = o.kind) order by position`)},
      ${kind === 'service' ? OF_SERVICES : sql`'descriptions', ${texts(DESCRIPTIONS)}, 'addresses', '[]'::json`})) as item
    from ${tableOf(kind)} e where e.key = any(${uuidsOfKind(refs, kind)}) ${kind === 'tModel' ? sql`and not hidden` : sql``}`;
}

/** Within a transaction. What is gone or hidden is left out. */
export async function* readWordSources(db: Queryable, refs: WordedRef[]): AsyncGenerator<WordSource[]> {
  const selects = [...new Set(refs.map(({ kind }) => kind))].map((kind) => sourcesOf(kind, refs));
  if (selects.length === 0) return;
  for await (const sources of inBatches<WordSource>(db, join(selects, ' union all '))) {
    yield sources.map((source) => ({ ...source, key: keyFromUuid(source.kind, source.key) }));
  }
}
