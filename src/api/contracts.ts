/** The operations and the stored WSDL of services and tModels. */
import { baseUrlOf, getContractVersions, getOperations } from '../catalogue/contracts/read.js';
import { CONTRACT_KINDS, contractPath, VERDICTS, type ContractRef } from '../model/contracts.js';
import { COLLECTIONS, parseVersion } from '../model/history.js';
import { cursorParameter, limit, writeCursor } from './paging.js';
import { keyParameter, required } from './parameters.js';
import { resource, type Resource } from './resource.js';
import { boolean, described, integer, list, object, oneOf, optional, text } from './shapes.js';

const MOST_VERSIONS = 100;
const nextCursor = described(optional(text), 'The cursor of the next page. The last page has none.');

const fields = list(
  object('MessageField', {
    name: described(text, "An attribute's starts with @."),
    depth: described(integer, 'It is inside the last field before it that has a lesser depth.'),
    type: described(text, 'Empty for a structure that has no name.'),
    required: boolean,
    repeated: boolean,
    rule: described(optional(text), 'What its type allows, in words.'),
    documentation: optional(text),
  }),
);

const operation = object('Operation', {
  name: text,
  portType: text,
  documentation: optional(text),
  input: fields,
  output: fields,
  faults: list(text),
  sample: optional(
    object('SampleRequest', {
      address: optional(text),
      contentType: text,
      soapAction: described(optional(text), 'The SOAPAction header of SOAP 1.1, with its quotes.'),
      envelope: text,
      curl: described(optional(text), 'For a POSIX shell. An address that is not HTTP has none.'),
    }),
  ),
  notes: described(list(text), 'What is left out or guessed.'),
});

const operations = object('Operations', {
  wsdlUrl: described(optional(text), 'Absent if this node keeps no WSDL for it.'),
  outdated: described(boolean, 'A WSDL has since been published without being stored, so these may have changed.'),
  items: list(operation),
  nextCursor,
});

export const WSDL_VERSION = {
  version: integer,
  time: text,
  changes: described(
    list(object('WsdlChange', { verdict: oneOf(VERDICTS), message: text })),
    'Since the version before.',
  ),
};

const versions = object('WsdlVersions', {
  items: described(
    list(
      object('WsdlVersion', {
        ...WSDL_VERSION,
        url: text,
        imports: described(list(text), 'The URLs of its other documents.'),
      }),
    ),
    'Newest first.',
  ),
  nextCursor,
});

function resourcesOf(kind: ContractRef['kind']): Resource[] {
  const [path, title] = [`/${COLLECTIONS[kind]}/{key}`, kind.charAt(0).toUpperCase() + kind.slice(1)];
  const parameters = {
    key: required(keyParameter(kind)),
    limit,
    cursor: cursorParameter((parts) => parseVersion(parts.join())),
  };
  return [
    resource(
      {
        path: `${path}/operations`,
        operationId: `get${title}Operations`,
        summary: `The operations in a ${kind}'s stored WSDL, with their fields and a sample request.`,
        parameters,
        reply: operations,
      },
      async (registry, { key, limit: most, cursor = 0 }) => {
        const { heads, operations: items, hasMore } = await getOperations(registry, { kind, key }, cursor, most);
        const wsdlUrl = heads[0] && baseUrlOf(registry) + contractPath(heads[0]);
        const outdated = heads.some((head) => head.outdated);
        return { wsdlUrl, outdated, items, nextCursor: hasMore ? writeCursor([String(cursor + most)]) : undefined };
      },
    ),
    resource(
      {
        path: `${path}/wsdl`,
        operationId: `get${title}WsdlVersions`,
        summary: `The stored versions of a ${kind}'s WSDL, and what changed in each.`,
        parameters,
        reply: versions,
      },
      async (registry, given) => {
        const [ref, most] = [{ kind, key: given.key }, Math.min(given.limit, MOST_VERSIONS)];
        const found = await getContractVersions(registry, ref, most + 1, given.cursor);
        const items = found.slice(0, most).map((one) => {
          const [url = '', ...imports] = one.names.map(
            (name) => baseUrlOf(registry) + contractPath(ref, one.version, name),
          );
          return { ...one, url, imports };
        });
        const next = found[most];
        return { items, nextCursor: next && writeCursor([String(next.version)]) };
      },
    ),
  ];
}

export const CONTRACT_RESOURCES = CONTRACT_KINDS.flatMap(resourcesOf);
