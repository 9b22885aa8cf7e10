/** The matching rules of UDDI v2, stated plainly over lists. It shares no code with the registry. */
export const KEYWORDS = 'uuid:A035A07C-F362-44DD-8F95-E2B134BF43B4';

export interface Name {
  value: string;
  lang: string;
}

export interface Reference {
  tModelKey: string;
  keyName: string;
  keyValue: string;
}

export interface Entry {
  key: string;
  /** Rises with every save. */
  saved: number;
  names: Name[];
  identifiers: Reference[];
  categories: Reference[];
  /** Of a business: its own services and its projections. */
  services: Entry[];
  urls: { useType: string; value: string }[];
  /** Of a service. */
  bindings: Entry[];
  /** Of a binding. */
  tModels: string[];
}

export type Query = Pick<Entry, 'names' | 'identifiers' | 'categories' | 'urls' | 'tModels'> & {
  qualifiers: string[];
  maxRows: number;
};

function nameMatches(wanted: Name, name: Name, { qualifiers }: Query) {
  const cased = (text: string) => (qualifiers.includes('caseSensitiveMatch') ? text : text.toLowerCase());
  if (!name.lang.toLowerCase().startsWith(wanted.lang.toLowerCase())) return false;
  if (qualifiers.includes('exactNameMatch')) return cased(name.value) === cased(wanted.value);
  const runs = cased(wanted.value)
    .split('%')
    .map((run) => run.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${runs.join('.*')}`, 's').test(cased(name.value));
}

function byName({ names }: Entry, query: Query) {
  // A service may have no name, and "%" lists that one too.
  const unnamed = (wanted: Name) =>
    wanted.lang === '' && /^%*$/.test(wanted.value) && !query.qualifiers.includes('exactNameMatch');
  const matches = (wanted: Name) => unnamed(wanted) || names.some((name) => nameMatches(wanted, name, query));
  return query.names.length === 0 || query.names.some(matches);
}

const holds = (bag: Reference[]) => (wanted: Reference) =>
  bag.some(
    ({ tModelKey, keyName, keyValue }) =>
      tModelKey === wanted.tModelKey &&
      keyValue === wanted.keyValue &&
      (tModelKey !== KEYWORDS || keyName === wanted.keyName),
  );

function byBag(bag: Reference[], wanted: Reference[], logic: 'and' | 'or', { qualifiers }: Query) {
  if (wanted.length === 0) return true;
  if (qualifiers.includes('orAllKeys')) return wanted.some(holds(bag));
  if (qualifiers.includes('orLikeKeys')) {
    return wanted.every((one) => wanted.filter(({ tModelKey }) => tModelKey === one.tModelKey).some(holds(bag)));
  }
  return logic === 'and' || qualifiers.includes('andAllKeys') ? wanted.every(holds(bag)) : wanted.some(holds(bag));
}

function implementsBag(binding: Entry, { tModels, qualifiers }: Query) {
  const has = (key: string) => binding.tModels.includes(key);
  return tModels.length === 0 || (qualifiers.includes('orAllKeys') ? tModels.some(has) : tModels.every(has));
}

const byFingerprint = (service: Entry, query: Query) =>
  query.tModels.length === 0 || service.bindings.some((binding) => implementsBag(binding, query));

const byNameAndBags = (entry: Entry, query: Query) =>
  byName(entry, query) &&
  byBag(entry.identifiers, query.identifiers, 'or', query) &&
  byBag(entry.categories, query.categories, 'and', query);

const sortName = ({ names }: Entry) =>
  Buffer.from((names.at(0)?.value ?? '').toLowerCase().normalize('NFD').replace(/\p{M}/gu, ''));

function page(matches: Entry[], { qualifiers, maxRows }: Query) {
  const sign = (qualifier: string) => (qualifiers.includes(qualifier) ? -1 : 1);
  const name = (a: Entry, b: Entry) => sign('sortByNameDesc') * Buffer.compare(sortName(a), sortName(b));
  const date = (a: Entry, b: Entry) => sign('sortByDateDesc') * (a.saved - b.saved);
  const asked = (kind: string) => qualifiers.some((qualifier) => qualifier.startsWith(kind));
  const dateAlone = asked('sortByDate') && !asked('sortByName');
  const sorted = matches.toSorted((a, b) => (dateAlone ? date(a, b) : name(a, b) || date(a, b)));
  return { hits: sorted.slice(0, maxRows || undefined), truncated: maxRows > 0 && sorted.length > maxRows };
}

const hasCriteria = ({ names, identifiers, categories, urls, tModels }: Query) =>
  [names, identifiers, categories, urls, tModels].some((list) => list.length > 0);

export function findBusiness(businesses: Entry[], query: Query) {
  const subset = query.qualifiers.includes('serviceSubset') && query.categories.length > 0;
  const matches = businesses.filter((business) => {
    const ofServices = business.services.flatMap((service) => service.categories);
    const combined = query.qualifiers.includes('combineCategoryBags') ? ofServices : [];
    const categories = subset ? ofServices : [...business.categories, ...combined];
    const hasUrl = (wanted: Entry['urls'][number]) =>
      business.urls.some(({ useType, value }) => value === wanted.value && ['', useType].includes(wanted.useType));
    return (
      hasCriteria(query) &&
      byNameAndBags({ ...business, categories }, query) &&
      (query.tModels.length === 0 || business.services.some((service) => byFingerprint(service, query))) &&
      (query.urls.length === 0 || query.urls.some(hasUrl))
    );
  });
  const listed = (service: Entry) =>
    byFingerprint(service, query) && (!subset || query.categories.some(holds(service.categories)));
  return page(
    matches.map((business) => ({ ...business, services: business.services.filter(listed) })),
    query,
  );
}

export function findService(services: Entry[], query: Query, business?: Entry) {
  const among = business?.services ?? (hasCriteria(query) ? services : []);
  return page(
    among.filter((service) => byNameAndBags(service, query) && byFingerprint(service, query)),
    query,
  );
}

export function findTModel(tModels: Entry[], query: Query) {
  return page(
    tModels.filter((tModel) => hasCriteria(query) && byNameAndBags(tModel, query)),
    query,
  );
}

export function findBinding(service: Entry, query: Query) {
  return page(
    service.bindings.filter((binding) => implementsBag(binding, query)),
    query,
  );
}
