/** The `uddi:` keys of UDDI v3, which jUDDI 3 puts into its v2 replies. The mapping is that of UDDI v3, section 10.1. */
import { v3 } from 'uuid';
import { CANONICAL } from './canonical-tmodels.js';
import type { EntityKind } from './entities.js';
import { isUuid, keyFromUuid, parseKey, uuidOf } from './keys.js';

const NAMESPACE = '14e3a2b1-3bd8-4cf5-afa6-0d141bf32076';

const EVOLVED = new Map<string, string>([
  ['uddi:uddi.org:categorization:types', CANONICAL.types],
  ['uddi:uddi.org:categorization:general_keywords', CANONICAL.generalKeywords],
  ['uddi:uddi.org:categorization:nodes', CANONICAL.operators],
  ['uddi:uddi.org:categorization:owningbusiness', CANONICAL.owningBusiness],
  ['uddi:uddi.org:relationships', CANONICAL.relationships],
  ['uddi:uddi.org:identifier:isreplacedby', CANONICAL.isReplacedBy],
  ['uddi:uddi.org:transport:http', CANONICAL.http],
  ['uddi:uddi.org:transport:smtp', CANONICAL.smtp],
  ['uddi:uddi.org:transport:ftp', CANONICAL.ftp],
  ['uddi:uddi.org:transport:fax', CANONICAL.fax],
  ['uddi:uddi.org:transport:telephone', CANONICAL.telephone],
]);

/** jUDDI lets a publisher choose a scheme other than `uddi:`. */
export function isV3Key(text: string): boolean {
  return /^(?!uuid:)[^:]+:/i.test(text);
}

/** Reads a key of either version. */
export function toV2Key(kind: EntityKind, text: string): string {
  if (!isV3Key(text)) return parseKey(kind, text);
  const key = text.toLowerCase();
  const rest = key.replace(/^uddi:/, '');
  return keyFromUuid(kind, isUuid(rest) ? rest : uuidOf(EVOLVED.get(key) ?? v3(key, NAMESPACE)));
}

/** The UUID of a v2 key that is in braces, or that lacks `uuid:` or has it wrongly, as older tools write them. */
export function uuidInLooseKey(text: string): string | undefined {
  const uuid = text
    .replace(/^\{(.*)\}$/, '$1')
    .replace(/^uuid:/i, '')
    .replace(/^\{(.*)\}$/, '$1');
  return isUuid(uuid) ? uuid : undefined;
}

/** Reads a key of either version, however another registry spelled it. */
export function tryImportedKey(kind: EntityKind, text: string): string | undefined {
  const uuid = uuidInLooseKey(text);
  if (uuid !== undefined) return keyFromUuid(kind, uuid);
  return isV3Key(text) ? toV2Key(kind, text) : undefined;
}
