/** A small invented registry. Every host is under example.com, example.net or example.org, or is the registry itself. */
import type { BindingDraft, BusinessDraft, KeyedReference, ServiceDraft, TModelDraft } from '../../src/client/index.js';
import { CANONICAL } from '../../src/model/canonical-tmodels.js';

/** Tells the demo's entries from a user's own of the same name. */
export const MARK = { tModelKey: CANONICAL.generalKeywords, keyName: 'Data set', keyValue: 'demo' };

const industry = (keyValue: string): KeyedReference => ({ tModelKey: CANONICAL.naics2017, keyValue });
const place = (keyValue: string): KeyedReference => ({ tModelKey: CANONICAL.iso3166, keyValue });
const type = (keyValue: string): KeyedReference => ({
  tModelKey: CANONICAL.types,
  keyName: 'uddi-org:types',
  keyValue,
});

const INTERFACES = {
  'Shipment tracking': 'Tells where a consignment is, and when it should arrive.',
  'Freight quote': 'Prices a consignment between two addresses.',
  'Stock level': 'Reports how many of an article are on hand.',
  'Purchase order': 'Places, changes and cancels orders.',
  'Payment initiation': 'Starts a credit transfer, and reports its status.',
};

const SUPPLIER_NUMBER = 'Supplier number';

export const TMODELS: (TModelDraft & { name: string })[] = [
  ...Object.entries(INTERFACES).map(([name, description]) => ({
    name,
    description,
    overviewDoc: { overviewURL: `https://standards.example.org/${name.toLowerCase().replace(' ', '-')}.wsdl` },
    categoryBag: [type('wsdlSpec'), type('soapSpec'), MARK],
  })),
  {
    name: SUPPLIER_NUMBER,
    description: 'Identifies a supplier among the members of a buying group.',
    categoryBag: [type('identifier'), MARK],
  },
];

const FREIGHT = 'Larkspur Freight';
const HOLDINGS = 'Larkspur Holdings';
const COLD_STORES = 'Larkspur Cold Stores';
const SUPPLIES = 'Quillon Tool Supply';
const BANK = 'Tidewater Example Bank';
const BAKERY = 'Boulangerie Épeautre';

export const RELATIONSHIPS: [from: string, keyValue: string, to: string, keyName: string][] = [
  [HOLDINGS, 'parent-child', FREIGHT, 'Group company'],
  [HOLDINGS, 'parent-child', COLD_STORES, 'Group company'],
  [FREIGHT, 'peer-peer', COLD_STORES, 'Shared depots'],
  [FREIGHT, 'peer-peer', SUPPLIES, 'Preferred carrier'],
  [BANK, 'peer-peer', FREIGHT, 'Settlement'],
  [COLD_STORES, 'peer-peer', BAKERY, 'Storage contract'],
];

/** Something for endpoint checks to find, without leaving the registry. */
function statusService(origin: string): ServiceDraft {
  return {
    name: 'Group status',
    description: 'Both addresses lead to this registry, so endpoint checks find one up and one down.',
    bindingTemplates: [
      { accessPoint: `${origin}/healthz`, description: 'In service', tModelInstanceInfos: [CANONICAL.http] },
      { accessPoint: `${origin}/retired`, description: 'Switched off long ago', tModelInstanceInfos: [CANONICAL.http] },
    ],
  };
}

export function businesses(
  keyOf: (tModelName: string) => string,
  origin?: string,
): (BusinessDraft & { name: string })[] {
  const supplier = (keyValue: string): KeyedReference[] => [{ tModelKey: keyOf(SUPPLIER_NUMBER), keyValue }];
  const at = (accessPoint: string, implemented: keyof typeof INTERFACES, description = 'Production'): BindingDraft => ({
    accessPoint,
    description,
    tModelInstanceInfos: [keyOf(implemented), accessPoint.startsWith('mailto:') ? CANONICAL.smtp : CANONICAL.http],
  });
  return [
    {
      name: HOLDINGS,
      description: 'Owns the Larkspur transport and storage companies.',
      categoryBag: [industry('551112'), place('US-OR'), MARK],
      businessServices: origin === undefined ? [] : [statusService(origin)],
    },
    {
      name: BAKERY,
      descriptions: [
        { lang: 'en', value: 'Bakes spelt bread for shops and restaurants.' },
        { lang: 'fr', value: 'Pains d’épeautre pour les commerces et les restaurants.' },
      ],
      categoryBag: [industry('311811'), place('CA-QC'), MARK],
      businessServices: [
        {
          name: 'Wholesale orders',
          description: 'Order by noon for the next morning.',
          bindingTemplates: [at('mailto:commandes@epeautre.example.net', 'Purchase order', 'SOAP over email')],
        },
      ],
    },
    {
      name: BANK,
      description: 'Accounts and payments for trading companies.',
      categoryBag: [industry('522110'), place('GB'), MARK],
      contacts: [{ personName: 'Treasury support', emails: ['treasury@tidewater.example.com'] }],
      businessServices: [
        {
          name: 'Payments',
          description: 'Domestic and international credit transfers.',
          categoryBag: [industry('522320')],
          bindingTemplates: [
            at('https://api.tidewater.example.com/soap/payments', 'Payment initiation'),
            at('https://sandbox.tidewater.example.com/soap/payments', 'Payment initiation', 'Sandbox'),
          ],
        },
      ],
    },
    {
      name: SUPPLIES,
      description: 'Bearings, fasteners and tools, delivered to the workshop.',
      categoryBag: [industry('423840'), place('DE-NW'), MARK],
      identifierBag: supplier('S-20417'),
      businessServices: [
        {
          name: 'Ordering',
          description: 'Takes purchase orders from account holders.',
          bindingTemplates: [at('https://b2b.quillon.example.net/soap/orders', 'Purchase order')],
        },
        {
          name: 'Availability',
          description: 'Stock at each of the three warehouses.',
          bindingTemplates: [at('https://b2b.quillon.example.net/soap/stock', 'Stock level')],
        },
      ],
    },
    {
      name: COLD_STORES,
      description: 'Chilled and frozen storage beside the ports.',
      categoryBag: [industry('493120'), place('US-WA'), MARK],
      identifierBag: supplier('S-10233'),
      businessServices: [
        {
          name: 'Pallet inventory',
          description: 'What each customer has in store.',
          categoryBag: [industry('493120')],
          bindingTemplates: [at('https://stores.larkspur.example.com/soap/inventory', 'Stock level')],
        },
        {
          name: 'Dispatch tracking',
          description: 'Follows pallets from the dock to the customer.',
          bindingTemplates: [at('https://stores.larkspur.example.com/soap/tracking', 'Shipment tracking')],
        },
      ],
    },
    {
      name: FREIGHT,
      description: 'Long-distance road freight along the Pacific coast.',
      categoryBag: [industry('484121'), place('US-OR'), MARK],
      identifierBag: supplier('S-10232'),
      discoveryURLs: [{ useType: 'homepage', value: 'https://larkspur.example.com/' }],
      contacts: [
        {
          personName: 'Integration desk',
          useType: 'technical',
          emails: ['integration@larkspur.example.com'],
          phones: ['+1 503 555 0142'],
        },
        {
          personName: 'Accounts',
          useType: 'billing',
          emails: ['accounts@larkspur.example.com'],
          addresses: [{ addressLines: ['1 Example Wharf', 'Portland, OR'] }],
        },
      ],
      businessServices: [
        {
          name: 'Consignment tracking',
          description: 'Live position and expected arrival of any consignment.',
          categoryBag: [industry('484121')],
          bindingTemplates: [
            at('https://api.larkspur.example.com/soap/tracking', 'Shipment tracking'),
            at(
              'https://test.larkspur.example.com/soap/tracking',
              'Shipment tracking',
              'Test, with made-up consignments',
            ),
          ],
        },
        {
          name: 'Rate quotes',
          description: 'Binding prices for full and part loads.',
          categoryBag: [industry('488510')],
          bindingTemplates: [at('https://api.larkspur.example.com/soap/quotes', 'Freight quote')],
        },
      ],
    },
  ];
}
