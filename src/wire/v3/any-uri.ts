/** XML Schema's anyURI, which v3 requires of addresses that v2 takes as any text. */
import { cut } from '../../model/text.js';

const SCHEME = /^[a-z][a-z\d+.-]*:/i;
const AUTHORITY = /^(?:[^@[\]]*@)?(?:\[[\da-f:.]+\]|[^@:[\]]*)(?::\d{1,9})?$/i;
const STRAY_PERCENT = /%(?![\da-f]{2})/gi;

/** Spaces and letters beyond ASCII are allowed, since a reader escapes them. */
export function isAnyUri(text: string): boolean {
  if (text.search(STRAY_PERCENT) >= 0 || text.indexOf('#') !== text.lastIndexOf('#')) return false;
  const rest = text.replace(SCHEME, '');
  if (rest === text && /^[^/?#]*:/.test(text)) return false;
  const [start = '', authority = ''] = /^\/\/([^/?#]*)/.exec(rest) ?? [];
  return AUTHORITY.test(authority) && !/[[\]]/.test(rest.slice(start.length));
}

function escape(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

/** The text itself if it is one, and otherwise with as little escaped as makes it one. */
export function toAnyUri(text: string, limit: number): string {
  if (text.length <= limit && isAnyUri(text)) return text;
  const mended = text.replace(STRAY_PERCENT, escape).replace(/[[\]]|(?<=#.*)#/g, escape);
  const fitted = (uri: string): string => cut(uri, limit).replace(/%.?$/, '');
  return isAnyUri(fitted(mended)) ? fitted(mended) : fitted(mended.replace(/[:@]/g, escape));
}
