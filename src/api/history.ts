/** Each entity's history, and undo. */
import { getHistory } from '../history/history.js';
import { undo } from '../history/undo.js';
import { ACTIONS } from '../model/change-log.js';
import { ENTITY_KINDS, type EntityKind } from '../model/entities.js';
import { COLLECTIONS, DIFFERENCES, OUTCOMES, parseVersion } from '../model/history.js';
import { LOGGED_KINDS } from './changes.js';
import { WSDL_VERSION } from './contracts.js';
import { cursorParameter, limit, writeCursor } from './paging.js';
import { keyParameter, required, single, type Parameter } from './parameters.js';
import { resource, type Resource } from './resource.js';
import { boolean, described, integer, list, object, oneOf, optional, text } from './shapes.js';
import { v3Key } from './v3-keys.js';

const subject = { kind: oneOf(ENTITY_KINDS), key: text, v3Key, name: text };

const difference = object('Difference', {
  kind: oneOf(LOGGED_KINDS),
  key: described(optional(text), 'An assertion has none.'),
  name: text,
  action: oneOf(DIFFERENCES),
  fields: list(object('FieldChange', { field: text, before: optional(text), after: optional(text) })),
});

const version = object('Version', {
  version: described(integer, "It rises with time. An entity's versions are not consecutive."),
  time: text,
  user: described(text, "Who made it. For a peer's records, its name."),
  route: text,
  call: text,
  action: oneOf(ACTIONS),
  unchanged: described(boolean, 'It saved what was there already.'),
  erased: described(boolean, 'Some of what it changed has been purged.'),
  truncated: described(boolean, 'It changed more than is listed.'),
  changes: list(difference),
});

const history = object('History', {
  ...subject,
  items: described(list(version), 'Newest first.'),
  wsdlVersions: described(
    list(object('StoredWsdl', { ...WSDL_VERSION, user: text })),
    'The newest versions of its stored WSDL, on the first page.',
  ),
  nextCursor: described(optional(text), 'The cursor of the next page. The last page has none.'),
});

const undone = object('Undone', {
  ...subject,
  outcome: oneOf(OUTCOMES),
  version: described(optional(integer), 'The version that the undo made, if it changed anything.'),
  notes: described(list(text), 'What it did outside the entity, and what it could not bring back.'),
});

function versionParameter(description: string): Parameter<number | undefined> {
  return single(
    description,
    { allowed: 'the number of a version', parse: parseVersion },
    { type: 'integer', minimum: 0 },
  );
}

function resourcesOf(kind: EntityKind): Resource[] {
  const [path, title] = [`/${COLLECTIONS[kind]}/{key}`, kind.charAt(0).toUpperCase() + kind.slice(1)];
  const key = required(keyParameter(kind));
  const cursor = cursorParameter((parts) => parseVersion(parts.join()));
  return [
    resource(
      {
        path: `${path}/history`,
        personal: true,
        operationId: `get${title}History`,
        summary: `What has changed in a ${kind}, which may have been deleted. For its owner and administrators.`,
        parameters: { key, limit, cursor },
        reply: history,
      },
      async (_registry, given, logIn) => {
        const page = await getHistory(await logIn(), { kind, key: given.key }, given.limit, given.cursor);
        const nextCursor = page.next === undefined ? undefined : writeCursor([String(page.next)]);
        return { ...page.subject, items: page.versions, wsdlVersions: page.wsdlVersions, nextCursor };
      },
    ),
    resource(
      {
        path: `${path}/undo`,
        method: 'post',
        personal: true,
        operationId: `undo${title}`,
        summary: `Takes back the last change to a ${kind}, or goes back to a version. For its owner and administrators.`,
        parameters: {
          key,
          to: versionParameter('The version to go back to. 0 is what there was before the oldest that is kept.'),
          latest: versionParameter('The undo is refused unless this is the newest version. It makes a retry safe.'),
        },
        reply: undone,
      },
      async (_registry, given, logIn) => undo(await logIn(), { kind, ...given }),
    ),
  ];
}

export const HISTORY_RESOURCES = ENTITY_KINDS.flatMap(resourcesOf);
