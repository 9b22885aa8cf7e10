/** The canonical tModels that UDDI v3 adds, in its chapter 11. Each one's v2 key is the hash of its v3 key. */

export const SPECIFICATION = 'http://uddi.org/pubs/uddi_v3.htm';

/** The path follows `uddi:uddi.org:` in the key, and the name follows `uddi-org:`. */
type Definition = [path: string, name: string, types: string[], description: string];

const CHECKED = ['categorization', 'checked'];

function api(path: string, name: string, purpose: string): Definition {
  const types = ['wsdlSpec', 'soapSpec', 'xmlSpec', 'specification'];
  return [`v3_${path}`, `${name}_v3`, types, `The UDDI v3 calls ${purpose}.`];
}

function qualifier(name: string, effect: string, types = ['findQualifier']): Definition {
  return [`findqualifier:${name.toLowerCase().replace(/:.*/, '')}`, name, types, `Asks a find to ${effect}.`];
}

function collation(name: string, order: string): Definition {
  return [`sortorder:${name.toLowerCase()}`, name, ['sortOrder', 'findQualifier'], `Asks a find to sort by ${order}.`];
}

function generator(partition: string): Definition {
  const description = `Reserves the keys that start with uddi:uddi.org:${partition}`;
  return [`${partition}keygenerator`, `${partition}keyGenerator`, ['keyGenerator'], description];
}

// prettier-ignore
export const V3_DEFINITIONS: Definition[] = [
  ['categorization:validatedby', 'validatedBy', [...CHECKED, 'uncacheable'], 'Points from a value set to the binding that checks it.'],
  ['categorization:derivedfrom', 'derivedFrom', [...CHECKED, 'uncacheable'], 'Points from a tModel to the one that it extends.'],
  ['categorization:entitykeyvalues', 'entityKeyValues', CHECKED, 'Marks a value set whose values are keys, and says of what.'],
  api('inquiry', 'inquiry', 'that search and read a registry'),
  api('publication', 'publication', 'that save and delete entries'),
  api('security', 'security', 'that issue and discard tokens'),
  api('replication', 'replication', 'by which nodes pass on changes'),
  api('ownership_transfer', 'ownership_transfer', 'that hand entries to another publisher'),
  api('node_custody_transfer', 'node_custody_transfer', 'that hand entries to another node'),
  api('valuesetcaching', 'valueSetCaching', 'that fetch all the values of a set'),
  api('valuesetvalidation', 'valueSetValidation', 'that a value checker answers'),
  api('subscription', 'subscription', 'that register an interest in changes'),
  api('subscriptionlistener', 'subscriptionListener', 'by which a subscriber is told of changes'),
  ['protocol:serverauthenticatedssl3', 'serverAuthenticatedSSL3', ['protocol'], 'SSL in which the server shows a certificate.'],
  ['protocol:mutualauthenticatedssl3', 'mutualAuthenticatedSSL3', ['protocol'], 'SSL in which both sides show a certificate.'],
  qualifier('approximateMatch:SQL99', 'read % and _ as wildcards'),
  qualifier('exactMatch', 'match whole values, with their case and accents'),
  qualifier('caseInsensitiveMatch', 'overlook case'),
  qualifier('caseSensitiveMatch', 'heed case'),
  qualifier('diacriticsInsensitiveMatch', 'overlook accents'),
  qualifier('diacriticsSensitiveMatch', 'heed accents'),
  collation('binarySort', 'code points'),
  collation('UTS-10', 'the Unicode Collation Algorithm'),
  qualifier('caseInsensitiveSort', 'sort without regard to case'),
  qualifier('caseSensitiveSort', 'sort with regard to case', ['sortOrder', 'findQualifier']),
  qualifier('sortByNameAsc', 'list names from first to last'),
  qualifier('sortByNameDesc', 'list names from last to first'),
  qualifier('sortByDateAsc', 'list the oldest change first'),
  qualifier('sortByDateDesc', 'list the newest change first'),
  qualifier('andAllKeys', 'require every member of a bag'),
  qualifier('orAllKeys', 'accept any member of a bag'),
  qualifier('orLikeKeys', 'require one value from each value set in a bag'),
  qualifier('combineCategoryBags', "count children's categories as their parent's"),
  qualifier('serviceSubset', 'look at the categories of services alone'),
  qualifier('bindingSubset', 'look at the categories of bindings alone'),
  qualifier('suppressProjectedServices', 'leave projected services out'),
  qualifier('signaturePresent', 'keep to what is signed'),
  ...['', 'categorization:', 'sortorder:', 'transport:', 'protocol:'].map(generator),
  ['specification:hostingredirector', 'hostingRedirector', ['specification'], 'A service that tells where other bindings really are.'],
  ['specification:v3_policy', 'v3_policy', ['specification'], "A document that states a registry's policy choices."],
];
