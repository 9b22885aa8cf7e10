/** A registry's content as plain UDDI documents. An export has a file for each part, and an import takes several at once. */
import { badRequest, quote } from '../../model/errors.js';
import type { Scalar } from '../scalars.js';

export const IMPORT_KINDS = ['business', 'tModel', 'assertion'] as const;
export type ImportKind = (typeof IMPORT_KINDS)[number];

/** These say something about entities that other parts bring. */
export type NoteKind = 'owner' | 'operationalInfo' | 'binding';

/** What UDDI's documents do not say about their members. */
export interface Manner {
  /** The tModels arrive hidden. */
  hidden?: boolean;
  /** They only keep references valid, and replace nothing. */
  standIn?: boolean;
  /** Which sides of the assertions are made. */
  fromSide?: boolean;
  toSide?: boolean;
}

export interface Part extends Manner {
  kind: ImportKind | NoteKind;
  /** The owners are those at the source, where the alternative is those that are wanted here. */
  earlier?: boolean;
}

/** In the order in which they are read. */
export const PART_NAMES = [
  'owners',
  'earlier-owners',
  'operational-infos',
  'url-types',
  'stand-ins',
  'tmodels',
  'hidden-tmodels',
  'businesses',
  'assertions',
  'assertions-from-side',
  'assertions-to-side',
] as const;
export type PartName = (typeof PART_NAMES)[number];

export const PARTS: Record<PartName, Part> = {
  owners: { kind: 'owner' },
  'earlier-owners': { kind: 'owner', earlier: true },
  'operational-infos': { kind: 'operationalInfo' },
  'url-types': { kind: 'binding' },
  'stand-ins': { kind: 'tModel', hidden: true, standIn: true },
  tmodels: { kind: 'tModel' },
  'hidden-tmodels': { kind: 'tModel', hidden: true },
  businesses: { kind: 'business' },
  assertions: { kind: 'assertion', fromSide: true, toSide: true },
  'assertions-from-side': { kind: 'assertion', fromSide: true },
  'assertions-to-side': { kind: 'assertion', toSide: true },
};

export const MEMBERS: Record<Part['kind'], string> = {
  business: 'businessEntity',
  tModel: 'tModel',
  assertion: 'publisherAssertion',
  owner: 'owner',
  operationalInfo: 'operationalInfo',
  binding: 'bindingTemplate',
};

/** What may hold the members. The first is the one that is written, and jUDDI's migration tool has its own. */
export const LISTS: Record<Part['kind'], [string, ...string[]]> = {
  business: ['businessDetail', 'businessDetailExt', 'save_business', 'saveBusiness'],
  tModel: ['tModelDetail', 'save_tModel', 'saveTModel'],
  assertion: [
    'publisherAssertions',
    'publisherAssertionsResponse',
    'add_publisherAssertions',
    'set_publisherAssertions',
  ],
  owner: ['owners'],
  operationalInfo: ['operationalInfos'],
  binding: ['bindingDetail'],
};

export function partNamed(text: string): PartName | undefined {
  return PART_NAMES.find((name) => name === text);
}

export interface SizedPart {
  name: PartName;
  bytes: number;
}

/** Such as `tmodels:2048,businesses:70000`. */
export const sizedParts: Scalar<SizedPart[]> = {
  xsd: 'string',
  parse: (text) =>
    (text === '' ? [] : text.split(',')).map((one) => {
      const [, given = '', bytes] = /^(.*):(\d{1,15})$/.exec(one) ?? [];
      const name = partNamed(given);
      if (!name) throw badRequest(`${quote(one)} is not one of ${PART_NAMES.join(', ')}, with a colon and its bytes.`);
      return { name, bytes: Number(bytes) };
    }),
  format: (parts) => parts.map(({ name, bytes }) => `${name}:${bytes}`).join(),
};
