import { Command } from 'commander';
import { quote } from '../../src/model/errors.js';
import { isNamed } from '../../src/model/v3-keys.js';
import { wholeNumber } from '../../src/model/value-types.js';
import { WORDED_KINDS, type WordHit, type WordHits } from '../../src/model/word-search.js';
import type { Destination } from '../../src/soap/http.js';
import type { Properties } from '../../src/support/walk.js';
import { UsageError } from '../exit.js';
import { json, table } from '../terminal.js';
import { kindOf } from './arguments.js';
import { withConnectionOptions, withJsonApi, type ConnectionFlags } from './connection.js';
import { ask } from './json-api.js';

type Flags = ConnectionFlags & { json?: boolean; kind?: string; limit?: string };

interface Page extends Omit<WordHits, 'next'> {
  items: (WordHit & { v3Key: string })[];
  nextCursor?: string;
}

const USUAL_LIMIT = 20;
const LIMIT = wholeNumber(1, 500);

function rowOf({ kind, name, key, v3Key, businessName = '', matches }: Page['items'][number]): string[] {
  const match = matches.find(({ field, text }) => field !== 'name' || text !== name);
  return [kind, name, businessName, isNamed(v3Key) ? v3Key : key, match ? `${match.field}: ${match.text}` : 'name'];
}

async function search(connection: () => Promise<Destination>, words: string[], flags: Flags): Promise<void> {
  const kind = flags.kind && kindOf(flags.kind, [...WORDED_KINDS]);
  if (flags.kind && !kind) throw new UsageError(`--kind takes business, service or tModel, not ${quote(flags.kind)}.`);
  const limit = flags.limit === undefined ? USUAL_LIMIT : LIMIT.parse(flags.limit);
  if (limit === undefined) throw new UsageError(`--limit takes ${LIMIT.allowed}, not ${quote(flags.limit ?? '')}.`);
  const q = words.join(' ').trim();
  if (q === '') throw new UsageError('Give a word to search for.');

  const api = await connection();
  const items: Page['items'] = [];
  let page: Page | undefined;
  do {
    page = await ask<Page>(api, 'search', {
      method: 'GET',
      query: { q, kind, limit: String(limit - items.length), cursor: page?.nextCursor },
      isReply: (reply): reply is Properties & Page => Array.isArray(reply.items),
    });
    items.push(...page.items);
  } while (page.nextCursor !== undefined && items.length < limit);

  const [truncated, incomplete] = [page.truncated || page.nextCursor !== undefined, page.incomplete];
  if (flags.json) {
    console.log(json({ items, truncated, incomplete }));
    return;
  }
  if (items.length > 0) console.log(table([['KIND', 'NAME', 'BUSINESS', 'KEY', 'MATCHED'], ...items.map(rowOf)]));
  else console.error('Nothing matches.');
  if (truncated) console.error(`More match than these ${items.length}. Add a word, or raise --limit.`);
  if (incomplete) console.error('The search is still taking in entries, so some may be missing.');
}

export function searchCommand(): Command {
  const command = new Command('search')
    .description('Search names, descriptions, operations, hosts, identifiers and namespaces for words.')
    .argument('<words...>', 'all must be there, in any order')
    .option('--kind <kind>', 'only a business, a service or a tModel')
    .option('--limit <count>', `the most hits to show (default ${USUAL_LIMIT})`)
    .option('--json', 'print JSON');
  return withConnectionOptions(command).action((words: string[], flags: Flags) =>
    withJsonApi(flags, (connection) => search(connection, words, flags), 'inquiry'),
  );
}
