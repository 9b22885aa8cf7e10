/** The UDDI v1 finds, which take one name, one kind of criterion and six qualifiers. */
import type { LocalText } from '../../model/entities.js';
import { quote, UddiError } from '../../model/errors.js';
import type * as Message from '../../model/messages.js';
import { mapped, type Element, type Fields } from '../elements.js';
import { attribute, bag, child, many, optional, orElse } from '../fields.js';
import { implied } from '../implied.js';
import { anyText, integer, key, keyOrEmpty } from '../scalars.js';
import { categoryBag, discoveryURLs, identifierBag, nameOf, v1 } from './structures.js';

const QUALIFIERS = [
  'exactNameMatch',
  'caseSensitiveMatch',
  'sortByNameAsc',
  'sortByNameDesc',
  'sortByDateAsc',
  'sortByDateDesc',
];

const common: Fields<Message.Find> = {
  maxRows: optional(attribute('maxRows', integer)),
  findQualifiers: bag(v1.wrapper('findQualifiers', many(v1.simple('findQualifier', anyText)))),
};

const searchName = nameOf(anyText);
const names = orElse<LocalText[]>(
  child(
    mapped(
      searchName,
      (only) => [only],
      ([first]) => first ?? { value: '' },
    ),
  ),
  () => [],
);
const tModelBag = v1.wrapper('tModelBag', many(v1.simple('tModelKey', key('tModel'))));

function checkQualifiers({ findQualifiers }: Message.Find): void {
  const unknown = findQualifiers.find((given) => !QUALIFIERS.some((one) => one.toLowerCase() === given.toLowerCase()));
  if (!unknown) return;
  throw new UddiError(
    'E_unsupported',
    `${quote(unknown)} is not a UDDI v1 findQualifier; those are ${QUALIFIERS.join(', ')}.`,
  );
}

/** `criteria` holds the members of each kind of criterion, by its element's name. */
function checkOneKind(call: string, criteria: Record<string, unknown[]>): void {
  const used = Object.entries(criteria).flatMap(([kind, members]) => (members.length > 0 ? [`<${kind}>`] : []));
  if (used.length <= 1) return;
  throw new UddiError(
    'E_tooManyOptions',
    `In UDDI v1, <${call}> takes one kind of criterion, not ${used.join(' and ')}.`,
  );
}

/** Clients send an empty <name/> beside a bag, and mean no criterion by it. */
function given(searched: (LocalText | undefined)[]): unknown[] {
  return searched.filter((one) => one?.value);
}

function find<T extends Message.Find>(
  call: string,
  fields: NoInfer<Fields<T>>,
  criteriaOf: (request: T) => Record<string, unknown[]>,
): Element<T> {
  const checked = (request: T): T => {
    checkQualifiers(request);
    checkOneKind(call, criteriaOf(request));
    return { ...request, withoutProjections: true };
  };
  return mapped(v1.struct<T>(call, fields, { stamps: ['generic'] }), checked, (request) => request);
}

export const findBinding = find<Message.FindBinding>(
  'find_binding',
  { ...common, serviceKey: attribute('serviceKey', key('service')), tModelBag: implied(child(tModelBag), () => []) },
  () => ({}),
);

export const findBusiness = find<Omit<Message.FindBusiness, 'withoutProjections'>>(
  'find_business',
  { ...common, names, identifierBag, categoryBag, tModelBag: bag(tModelBag), discoveryURLs },
  (request) => ({
    name: given(request.names),
    identifierBag: request.identifierBag,
    categoryBag: request.categoryBag,
    tModelBag: request.tModelBag,
    discoveryURLs: request.discoveryURLs,
  }),
);

export const findService = find<Omit<Message.FindService, 'withoutProjections'>>(
  'find_service',
  {
    ...common,
    businessKey: implied(attribute('businessKey', keyOrEmpty('business')), () => ''),
    names,
    categoryBag,
    tModelBag: bag(tModelBag),
  },
  (request) => ({ name: given(request.names), categoryBag: request.categoryBag, tModelBag: request.tModelBag }),
);

export const findTModel = find<Message.FindTModel>(
  'find_tModel',
  { ...common, name: optional(child(searchName)), identifierBag, categoryBag },
  (request) => ({
    name: given([request.name]),
    identifierBag: request.identifierBag,
    categoryBag: request.categoryBag,
  }),
);
