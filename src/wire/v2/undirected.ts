/** find_relatedBusinesses as it is asked of other registries. jUDDI 2 does not tell which way a relationship goes. */
import type { KeyedReference } from '../../model/entities.js';
import type * as Message from '../../model/messages.js';
import { mapped } from '../elements.js';
import { attribute, bag, child, many, optional } from '../fields.js';
import type { Operation } from '../operations.js';
import { enumeration } from '../scalars.js';
import { inquiry } from './operations.js';
import { truncated } from './replies.js';
import { businessKey, descriptions, keyedReference, name, v2 } from './structures.js';

export interface RelatedInfo extends Message.RelatedBusinessInfo {
  /** The relationships whose direction is not told. They are not among `sharedRelationships`. */
  undirected?: KeyedReference[];
}

export interface RelatedList extends Message.RelatedBusinessesList {
  relatedBusinessInfos: RelatedInfo[];
}

type Shared = Partial<Message.SharedRelationships> & { keyedReferences: KeyedReference[] };

const shared = v2.struct<Shared>('sharedRelationships', {
  direction: optional(attribute('direction', enumeration(['fromKey', 'toKey']))),
  keyedReferences: many(keyedReference),
});

const relatedInfo = mapped(
  v2.struct<Omit<Message.RelatedBusinessInfo, 'sharedRelationships'> & { all: Shared[] }>('relatedBusinessInfo', {
    businessKey: child(businessKey),
    names: many(name),
    descriptions,
    all: many(shared),
  }),
  ({ all, ...info }): RelatedInfo => {
    const undirected = all.flatMap(({ direction, keyedReferences }) => (direction ? [] : keyedReferences));
    const sharedRelationships = all.flatMap(({ direction, keyedReferences }) =>
      direction ? [{ direction, keyedReferences }] : [],
    );
    return { ...info, sharedRelationships, ...(undirected.length > 0 && { undirected }) };
  },
  ({ sharedRelationships, undirected, ...info }) => ({
    ...info,
    all: [...sharedRelationships, ...(undirected ? [{ keyedReferences: undirected }] : [])],
  }),
);

export const findRelated: Operation<Message.FindRelatedBusinesses, RelatedList> = {
  request: inquiry.find_relatedBusinesses.request,
  reply: v2.struct<RelatedList>(
    inquiry.find_relatedBusinesses.reply.name,
    {
      truncated,
      businessKey: child(businessKey),
      relatedBusinessInfos: bag(v2.wrapper('relatedBusinessInfos', many(relatedInfo))),
    },
    { stamps: ['generic', 'operator'] },
  ),
};
