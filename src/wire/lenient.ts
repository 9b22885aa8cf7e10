/** What replies to clients add under `compatibility=lenient`. Records, backups and validate_values never come here. */
import type { BusinessEntity } from '../model/entities.js';
import type { BusinessDetail } from '../model/messages.js';
import type { Element, Vocabulary } from './elements.js';
import { child, many } from './fields.js';
import { truncated } from './v2/replies.js';

type Details = Record<'businessDetail' | 'businessDetailExt', Element<BusinessDetail>>;

/** The replies that hold whole businesses. Each writes `lenientEntity` when the exchange is stamped as lenient. */
export function withLenientForm(
  vocabulary: Vocabulary,
  standard: Details,
  lenientEntity: Element<BusinessEntity>,
): Details {
  const either = (reply: Element<BusinessDetail>, member: Element<BusinessEntity>): Element<BusinessDetail> => {
    const fields = { truncated, businessEntities: many(member) };
    const lenient = vocabulary.struct<BusinessDetail>(reply.name, fields, { stamps: reply.stamps });
    return {
      ...reply,
      write: (value, namespace, stamps) =>
        (stamps?.compatibility === 'lenient' ? lenient : reply).write(value, namespace, stamps),
    };
  };
  return {
    businessDetail: either(standard.businessDetail, lenientEntity),
    businessDetailExt: either(
      standard.businessDetailExt,
      vocabulary.wrapper('businessEntityExt', child(lenientEntity)),
    ),
  };
}
