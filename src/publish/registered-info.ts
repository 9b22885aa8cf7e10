import type { GetRegisteredInfo, RegisteredInfo } from '../model/messages.js';
import type { Actor } from '../context/registry.js';
import { findOwned } from '../store/search/find.js';

export function getRegisteredInfo(
  { registry, account }: Actor,
  request: GetRegisteredInfo = {},
): Promise<RegisteredInfo> {
  return findOwned(registry.db, registry.room, account.name, request);
}
