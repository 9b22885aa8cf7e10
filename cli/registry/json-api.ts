/** Asks the JSON API. */
import type { IncomingMessage } from 'node:http';
import type { EntityKind } from '../../src/model/entities.js';
import { isErrorCode, isRefusal, messageOf, quote, UddiError } from '../../src/model/errors.js';
import { COLLECTIONS } from '../../src/model/history.js';
import { readBody } from '../../src/soap/body.js';
import { displayUrl, exchange, TransportError, type Destination, type HttpRequest } from '../../src/soap/http.js';
import { objectsOf, type Properties } from '../../src/support/walk.js';

const LARGEST_REPLY = 64 * 2 ** 20;

export interface Question<Reply> {
  method: HttpRequest['method'];
  query: Record<string, string | undefined>;
  isReply(reply: Properties): reply is Properties & Reply;
}

async function replyIn(response: IncomingMessage, url: string): Promise<Properties | undefined> {
  try {
    return objectsOf([JSON.parse((await readBody(response, LARGEST_REPLY)).toString())])[0];
  } catch (cause) {
    if (response.statusCode !== 200) return undefined;
    throw new TransportError('garbled', `The answer of ${url} cannot be read. ${messageOf(cause)}`, { cause });
  }
}

export function ask<Reply>(api: Destination, path: string, question: Question<Reply>): Promise<Reply> {
  const url = new URL(api.url);
  url.pathname += `/${path}`;
  for (const [name, value] of Object.entries(question.query)) {
    if (value !== undefined) url.searchParams.set(name, value);
  }
  const request = { method: question.method, headers: { 'Content-Length': 0 } };
  return exchange({ ...api, url: url.href }, request, async (response) => {
    const reply = await replyIn(response, displayUrl(api.url));
    if (reply && question.isReply(reply)) return reply;
    const { code, message } = objectsOf([reply?.error])[0] ?? {};
    if (typeof code === 'string' && isErrorCode(code)) throw new UddiError(code, String(message));
    throw new TransportError(
      'status',
      `${displayUrl(api.url)} answered with HTTP ${response.statusCode ?? 0}, and not as this registry's JSON API does.`,
    );
  });
}

/** The reply for the first of the kinds that knows the key. `action` is what follows the entity's path. */
export async function askAbout<Reply>(
  api: Destination,
  kinds: EntityKind[],
  key: string,
  question: Question<Reply> & { action: string },
): Promise<Reply> {
  for (const kind of kinds) {
    const spelled = /^uddi:/i.test(key) ? key : (kind === 'tModel' ? 'uuid:' : '') + key.replace(/^uuid:/i, '');
    try {
      return await ask(api, `${COLLECTIONS[kind]}/${encodeURIComponent(spelled)}/${question.action}`, question);
    } catch (error) {
      if (kinds.length === 1 || !isRefusal(error, 'E_invalidKeyPassed')) throw error;
    }
  }
  throw new UddiError(
    'E_invalidKeyPassed',
    `No entity has the key ${quote(key)}, and none that is in the history had.`,
  );
}
