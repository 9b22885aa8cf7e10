/** The tModels that every UDDI registry holds under the same keys. Nobody owns them, so nobody can change them. */
import type { EntityKind, KeyedReference, TModel } from './entities.js';
import { hashedKey, uuidOf } from './keys.js';
import { SPECIFICATION, V3_DEFINITIONS } from './v3-tmodels.js';

export const CANONICAL = {
  types: 'uuid:C1ACF26D-9672-4404-9D70-39B756E62AB4',
  generalKeywords: 'uuid:A035A07C-F362-44DD-8F95-E2B134BF43B4',
  owningBusiness: 'uuid:4064C064-6D14-4F35-8953-9652106476A9',
  relationships: 'uuid:807A2C6A-EE22-470D-ADC7-E0424A337C03',
  operators: 'uuid:327A56F0-3299-4461-BC23-5CD513E95C55',
  isReplacedBy: 'uuid:E59AE320-77A5-11D5-B898-0004AC49CC1E',
  naics1997: 'uuid:C0B9FE13-179F-413D-8A5B-5004DB8E5BB2',
  naics2002: 'uuid:1FF729F2-1948-46CF-B660-31EC107F1663',
  // No key was ever published for this edition. This one derives from uddi:ntis-gov:naics:2017, as v3 keys do.
  naics2017: 'uuid:3A93E867-10A9-349A-9497-138B6A9E6534',
  unspsc: 'uuid:CD153257-086A-4237-B336-6BDCBDCC6634',
  unspsc31: 'uuid:DB77450D-9FA8-45D4-A7BC-04411D14E384',
  unspsc6: 'uuid:4614C240-B483-11D7-8BE8-000629DC0A53',
  iso3166: 'uuid:4E49A8D6-D5A2-4FC2-93A0-0411D8D19E88',
  duns: 'uuid:8609C81E-EE1F-4D5A-B202-3EB13AD01823',
  thomasRegister: 'uuid:B1B1BAF5-2329-43E6-AE13-BA8E97195039',
  inquiryV1: 'uuid:4CD7E4BC-648B-426D-9936-443EAAC8AE23',
  publicationV1: 'uuid:64C756D1-3374-4E00-AE83-EE12E38FAE63',
  taxonomyV1: 'uuid:3FB66FB7-5FC3-462F-A351-C140D9BD8304',
  inquiryV2: 'uuid:AC104DCC-D623-452F-88A7-F8ACD94D9B2B',
  publicationV2: 'uuid:A2F36B65-2D66-4088-ABC7-914D0E05EB9E',
  taxonomyV2: 'uuid:1E3E9CBC-F8CE-41AB-8F99-88326BAD324A',
  http: 'uuid:68DE9E80-AD09-469D-8A37-088422BFBC36',
  smtp: 'uuid:93335D49-3EFB-48A0-ACEA-EA102B60DDC6',
  ftp: 'uuid:5FCF5CD0-629A-4C50-8B16-F94E9CF2A674',
  fax: 'uuid:1A2B00BE-6E2C-42F5-875B-56F32686E0E7',
  telephone: 'uuid:38E12427-5536-4260-A6F9-B5B530E63A07',
  homepage: 'uuid:4CEC1CEF-1F68-4B23-8CB7-8BAA763AEB89',
  wsdlTypes: 'uuid:6E090AFA-33E5-36EB-81B7-1CA18373F457',
  xmlNamespace: 'uuid:D01987D1-AB2E-3013-9BE2-2A66EB99D824',
  xmlLocalName: 'uuid:2EC65201-9109-3919-9BEC-C9DBEFCACCF6',
  portTypeReference: 'uuid:082B0851-25D8-303C-B332-F24A6D53E38E',
  soapProtocol: 'uuid:AA254698-93DE-3870-8DF3-A5C075D64A0E',
  httpProtocol: 'uuid:6E10B91B-BABC-3442-B8FC-5A3C8FDE0794',
  protocolCategory: 'uuid:4DC74177-7806-34D9-AECD-33C57DC3A865',
  transportCategory: 'uuid:E5C43936-86E4-37BF-8196-1D04B35C0099',
  wsdlAddress: 'uuid:AD61DE98-4DB8-31B2-A299-A2373DC97212',
  validatedBy: 'uuid:25B22E3E-3DFA-3024-B02A-3438B9050B59',
  derivedFrom: 'uuid:5678DD4F-F95D-35F9-9EA6-F79A7DD64656',
  entityKeyValues: 'uuid:916B87BF-0756-3919-8EAE-97DFA325E5A4',
  keyGenerator: 'uuid:DFD2E89D-59C1-3921-822C-DA6A8F6EF57E',
} as const;

const CHECKED = ['categorization', 'checked'];
const UNCHECKED = ['categorization', 'unchecked'];
const SOAP_API = ['specification', 'xmlSpec', 'soapSpec'];
const WSDL_API = [...SOAP_API, 'wsdlSpec'];

const DEFINITIONS: [key: keyof typeof CANONICAL, name: string, types: string[], description: string][] = [
  ['types', 'uddi-org:types', CHECKED, 'Says what kind of thing a tModel stands for.'],
  ['generalKeywords', 'uddi-org:general_keywords', CHECKED, 'Free keywords, matched on both keyName and keyValue.'],
  ['owningBusiness', 'uddi-org:owningBusiness', CHECKED, 'Ties a tModel to a business of the same publisher.'],
  ['relationships', 'uddi-org:relationships', ['relationship'], 'Parent-child, peer-peer and identity relationships.'],
  ['operators', 'uddi-org:operators', CHECKED, 'Marks the business that stands for a registry node.'],
  ['isReplacedBy', 'uddi-org:isReplacedBy', ['identifier', 'checked'], 'Names the successor of an entity.'],
  ['naics1997', 'ntis-gov:naics:1997', CHECKED, 'North American industry codes, 1997 edition.'],
  ['naics2002', 'ntis-gov:naics:2002', CHECKED, 'North American industry codes, 2002 edition.'],
  ['naics2017', 'ntis-gov:naics:2017', CHECKED, 'North American industry codes, 2017 edition.'],
  ['unspsc', 'unspsc-org:unspsc', CHECKED, 'UNSPSC product and service codes, version 7.3.'],
  ['unspsc31', 'unspsc-org:unspsc:3-1', ['categorization'], 'UNSPSC product and service codes, version 3.1.'],
  ['unspsc6', 'unspsc-org:unspsc:v6.0501', CHECKED, 'UNSPSC product and service codes, version 6.0501.'],
  ['iso3166', 'uddi-org:iso-ch:3166-1999', CHECKED, 'Countries and their subdivisions, by ISO 3166 code.'],
  ['duns', 'dnb-com:D-U-N-S', ['identifier'], 'Identifies a company by its Dun & Bradstreet number.'],
  ['thomasRegister', 'thomasregister-com:supplierID', ['identifier'], 'Identifies a supplier in the Thomas Register.'],
  ['inquiryV1', 'uddi-org:inquiry', SOAP_API, 'The UDDI v1 calls that search and read a registry.'],
  ['publicationV1', 'uddi-org:publication', SOAP_API, 'The UDDI v1 calls that save and delete entries.'],
  ['taxonomyV1', 'uddi-org:taxonomy', SOAP_API, 'The UDDI v1 call that a category checker answers.'],
  ['inquiryV2', 'uddi-org:inquiry_v2', WSDL_API, 'The UDDI v2 calls that search and read a registry.'],
  ['publicationV2', 'uddi-org:publication_v2', WSDL_API, 'The UDDI v2 calls that save and delete entries.'],
  ['taxonomyV2', 'uddi-org:taxonomy_v2', SOAP_API, 'The UDDI v2 call that a value checker answers.'],
  ['http', 'uddi-org:http', ['transport'], 'The service is reached over HTTP.'],
  ['smtp', 'uddi-org:smtp', ['transport'], 'The service is reached by email.'],
  ['ftp', 'uddi-org:ftp', ['transport'], 'The service is reached over FTP.'],
  ['fax', 'uddi-org:fax', ['protocol'], 'The service is reached by fax.'],
  ['telephone', 'uddi-org:telephone', ['specification'], 'The service is reached by telephone.'],
  ['homepage', 'uddi-org:homepage', ['specification'], 'The access point is a web home page.'],
  ['wsdlTypes', 'uddi-org:wsdl:types', UNCHECKED, 'Says which part of a WSDL document an entity stands for.'],
  ['xmlNamespace', 'uddi-org:xml:namespace', UNCHECKED, 'The XML namespace of what an entity stands for.'],
  ['xmlLocalName', 'uddi-org:xml:localName', UNCHECKED, 'The XML local name of what an entity stands for.'],
  ['portTypeReference', 'uddi-org:wsdl:portTypeReference', CHECKED, 'Points from a WSDL binding to its portType.'],
  ['soapProtocol', 'uddi-org:protocol:soap', ['protocol'], 'The SOAP 1.1 protocol of a WSDL binding.'],
  ['httpProtocol', 'uddi-org:protocol:http', ['protocol'], 'The HTTP GET and POST protocol of a WSDL binding.'],
  ['protocolCategory', 'uddi-org:wsdl:categorization:protocol', CHECKED, 'Points from a binding to its protocol.'],
  ['transportCategory', 'uddi-org:wsdl:categorization:transport', CHECKED, 'Points from a binding to its transport.'],
  ['wsdlAddress', 'uddi-org:wsdl:address', [], 'The access point is a WSDL document that holds the real address.'],
];

/** What follows `uddi:uddi.org:` in the v3 key of those above that have one, and the types that v3 adds. */
const IN_V3: Partial<Record<keyof typeof CANONICAL, [name: string, ...types: string[]]>> = {
  types: ['categorization:types', 'cacheable'],
  generalKeywords: ['categorization:general_keywords'],
  operators: ['categorization:nodes', 'uncacheable'],
  relationships: ['relationships', ...UNCHECKED],
  owningBusiness: ['categorization:owningbusiness', 'uncacheable'],
  isReplacedBy: ['identifier:isreplacedby', 'uncacheable'],
  http: ['transport:http'],
  smtp: ['transport:smtp'],
  ftp: ['transport:ftp'],
  fax: ['transport:fax', 'transport'],
  telephone: ['transport:telephone', 'transport'],
  wsdlTypes: ['wsdl:types'],
  xmlNamespace: ['xml:namespace'],
  xmlLocalName: ['xml:localname'],
  portTypeReference: ['wsdl:porttypereference'],
  soapProtocol: ['protocol:soap'],
  httpProtocol: ['protocol:http'],
  protocolCategory: ['wsdl:categorization:protocol'],
  transportCategory: ['wsdl:categorization:transport'],
  wsdlAddress: ['wsdl:address'],
};

/** The sets whose values are keys, with the kinds of key. */
export const KEY_VALUED: ReadonlyMap<string, EntityKind[]> = new Map<string, EntityKind[]>([
  [CANONICAL.owningBusiness, ['business']],
  [CANONICAL.isReplacedBy, ['business', 'tModel']],
  [CANONICAL.validatedBy, ['binding']],
  [CANONICAL.derivedFrom, ['tModel']],
  [CANONICAL.portTypeReference, ['tModel']],
  [CANONICAL.protocolCategory, ['tModel']],
  [CANONICAL.transportCategory, ['tModel']],
]);

/** What v3 calls `uddi-org:operators`. */
export const NODES = 'uddi-org:nodes';

/** The same on every node, so that nodes agree on these without replicating them. */
export const CANONICAL_OPERATOR = 'uddi.org';

const ALL = [
  ...DEFINITIONS.map(([id, name, types, description]) => {
    const [path, ...added] = IN_V3[id] ?? [];
    return {
      key: CANONICAL[id],
      v3Key: path && `uddi:uddi.org:${path}`,
      name,
      types: [...types, ...added],
      description,
    };
  }),
  ...V3_DEFINITIONS.map(([path, name, types, description]) => {
    const v3Key = `uddi:uddi.org:${path}`;
    return { key: hashedKey('tModel', v3Key), v3Key, name: `uddi-org:${name}`, types, description };
  }),
];

function categoryIn(tModelKey: string, keyName: string): (keyValue: string) => KeyedReference {
  return (keyValue) => ({ tModelKey, keyName, keyValue });
}

export const CANONICAL_TMODELS: TModel[] = ALL.map(({ key, v3Key, name, types, description }) => {
  // The WSDL ones come from a technical note, and stay as it defines them.
  const specified = v3Key !== undefined && !/:(wsdl|xml):|:protocol:(soap|http)$/.test(v3Key);
  const keyKinds = (specified && KEY_VALUED.get(key)) || [];
  return {
    tModelKey: key,
    operator: CANONICAL_OPERATOR,
    authorizedName: CANONICAL_OPERATOR,
    name: { value: name },
    descriptions: [{ value: description, lang: 'en' }],
    ...(specified && { overviewDoc: { descriptions: [], overviewURL: SPECIFICATION } }),
    identifierBag: [],
    categoryBag: [
      ...types.map(categoryIn(CANONICAL.types, 'uddi-org:types')),
      ...keyKinds.map((kind) => `${kind}Key`).map(categoryIn(CANONICAL.entityKeyValues, 'entityKeyValues')),
    ],
  };
});

/** The named keys, by the UUID of each. */
export const CANONICAL_V3_KEYS: ReadonlyMap<string, string> = new Map(
  ALL.flatMap(({ key, v3Key }) => (v3Key ? [[uuidOf(key), v3Key]] : [])),
);

const CANONICAL_KEYS = new Set(ALL.map(({ key }) => key));

export function isCanonical(key: string): boolean {
  return CANONICAL_KEYS.has(key);
}

/** Marks the tModel of a WSDL portType. .NET gives a binding the same name, and then the name means the portType. */
export const PORT_TYPE = { tModelKey: CANONICAL.wsdlTypes, keyValue: 'portType' };

/** The key that a canonical name stands for, whatever namesakes publishers have saved. */
export function canonicalNamed(name: string): string | undefined {
  return CANONICAL_TMODELS.find((tModel) => tModel.name.value.toLowerCase() === name.toLowerCase())?.tModelKey;
}
