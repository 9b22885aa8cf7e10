/** The latest changes as an Atom feed: the registry's, or one business's. */
import type { Request } from 'express';
import { Feed } from 'feed';
import { v5 } from 'uuid';
import type { Registry } from '../context/registry.js';
import { getLatestChanges, type LoggedItem } from '../history/feed.js';
import { badRequest } from '../model/errors.js';
import { parseGivenKey } from '../model/given-keys.js';
import { COLLECTIONS } from '../model/history.js';

const TITLES = {
  business: 'Business',
  service: 'Service',
  binding: 'Binding',
  tModel: 'tModel',
  assertion: 'Relationship',
};

/** The library declares an entry's title to be HTML. */
function asHtml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function pageOf({ kind, key, fromKey = '' }: LoggedItem): string {
  return kind === 'assertion' ? `/uddi/businesses/${fromKey}` : `/uddi/${COLLECTIONS[kind]}/${key}`;
}

export async function atomFeed(registry: Registry, { params, protocol, host, baseUrl }: Request): Promise<string> {
  if (!URL.canParse(`${protocol}://${host}`)) throw badRequest('The Host header names no host.');
  const { origin } = new URL(`${protocol}://${host}`);
  const key = typeof params.key === 'string' ? parseGivenKey('business', params.key) : undefined;
  const { items, name } = await getLatestChanges(registry, key);
  const { businessKey, properties } = registry.node;
  const idOf = (what: string): string => `urn:uuid:${v5(`${businessKey} ${what}`, v5.URL)}`;
  const path = key === undefined ? '' : `/businesses/${key}`;
  const feed = new Feed({
    id: idOf(key ?? ''),
    title: `Changes to ${key === undefined ? properties.get('operatorName') : name || key}`,
    author: { name: properties.get('operatorName') },
    link: `${origin}/uddi${path || '/'}`,
    feed: `${origin}${baseUrl}${path}/changes.atom`,
    updated: new Date(items[0]?.time ?? 0),
    generator: 'uddi-registry',
  });
  for (const item of items) {
    feed.addItem({
      id: idOf(`${item.time} ${item.id}`),
      title: asHtml(`${TITLES[item.kind]} ${item.action}: ${item.name || item.key}`),
      link: origin + pageOf(item),
      date: new Date(item.time),
    });
  }
  return feed.atom1();
}
