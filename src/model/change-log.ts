/** The change log: what every write did, in commit order. */
import type {
  BindingTemplate,
  BusinessEntity,
  BusinessService,
  EntityKind,
  PublisherAssertion,
  TModel,
} from './entities.js';

export type LoggedKind = EntityKind | 'assertion';

export const ACTIONS = ['created', 'updated', 'deleted', 'hidden', 'transferred'] as const;
export type LoggedAction = (typeof ACTIONS)[number];

/** Who made a version, and how. */
export interface Author {
  /** For a peer's records, its name. */
  user: string;
  route: string;
  call: string;
}

/** The call that a version names if it took others back. */
export const UNDO = 'undo';

interface Stewarded {
  owner: string | null;
  operator: string;
  authorizedName: string;
}

interface Placed {
  /** That of its business. */
  owner: string | null;
  /** The key of its business or service, and its place among that one's children. */
  parent: string;
  position: number;
}

/** An entity's own row, as the log keeps it. `body` is the entity without its children. */
export interface RowsBefore {
  business: Stewarded & {
    body: Omit<BusinessEntity, 'businessServices'>;
    projections: { serviceKey: string; businessKey: string; position: number }[] | null;
  };
  service: Placed & { body: Omit<BusinessService, 'bindingTemplates'> };
  binding: Placed & { body: BindingTemplate };
  tModel: Stewarded & { body: TModel; hidden: boolean };
}

export type EntityRow = { [K in EntityKind]: { kind: K; key: string } & RowsBefore[K] }[EntityKind];

/** For a new assertion, both sides are false. */
export interface AssertionBefore {
  assertion: PublisherAssertion;
  fromSide: boolean;
  toSide: boolean;
  fromSigned: PublisherAssertion | null;
  toSigned: PublisherAssertion | null;
}
