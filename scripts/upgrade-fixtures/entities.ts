/** The entities of the fixtures that are too long to write where they are saved. */
import { CANONICAL } from './canonical.js';
import { accessPoint, binding, business, instance, projection, reference, service, tag, tModel } from './xml.js';

export interface TModels {
  orders: string;
  postal: string;
  regions: string;
}

export const types = (...values: string[]): string =>
  values.map((value) => reference(CANONICAL.types, value, 'uddi-org:types')).join('');

export const completeBusiness = ({ orders, postal, regions }: TModels): string => `
  <businessEntity businessKey="">
    <discoveryURLs>
      <discoveryURL useType="homepage">https://acme.example/?a=1&amp;b=2</discoveryURL>
      <discoveryURL useType="businessEntityExt">https://acme.example/ext.xml</discoveryURL>
    </discoveryURLs>
    <name xml:lang="en">Acme &amp; Sons &lt;"Tools"&gt;</name>
    <name xml:lang="de-CH">Äcme Straße</name>
    <name xml:lang="ja">アクメ𠮷</name>
    <description xml:lang="en">Has every part.</description>
    <description>100% of them, with_a \\ backslash.</description>
    <contacts>
      <contact useType="sales">
        <description xml:lang="en">Ask for Ann.</description>
        <personName>Ann O'Neill</personName>
        <phone useType="desk">+1 603 555 0100</phone><phone>+1 603 555 0101</phone>
        <email useType="work">ann@acme.example</email><email>sales@acme.example</email>
        <address useType="office" sortCode="03301" tModelKey="${postal}">
          <addressLine keyName="street" keyValue="10">1 Main Street</addressLine>
          <addressLine keyName="city" keyValue="20">Concord</addressLine>
        </address>
        <address><addressLine>PO Box 7</addressLine></address>
      </contact>
      <contact><personName>Bob</personName></contact>
    </contacts>
    <businessServices>
      <businessService serviceKey="">
        <name xml:lang="en">Orders</name><name xml:lang="fr">Commandes</name>
        <description xml:lang="en">Takes orders.</description>
        <bindingTemplates>
          ${binding(
            '',
            `<description xml:lang="en">Production.</description>${accessPoint('https://acme.example/orders')}`,
            instance(
              orders,
              `<description>The interface.</description>
              <instanceDetails>
                <description xml:lang="en">Its settings.</description>
                <overviewDoc>
                  <description>Their manual.</description><overviewURL>https://acme.example/parms</overviewURL>
                </overviewDoc>
                <instanceParms>&lt;port&gt;\n  OrdersPort\n&lt;/port&gt;</instanceParms>
              </instanceDetails>`,
            ),
            instance(CANONICAL.http),
          )}
          ${binding('', accessPoint('http://acme.example/orders', 'http'), instance(orders))}
          ${binding('', accessPoint('mailto:orders@acme.example', 'mailto'), instance(CANONICAL.smtp))}
          ${binding('', accessPoint('ftp://acme.example/in', 'ftp'))}
          ${binding('', accessPoint('+1 603 555 0102', 'fax'))}
          ${binding('', accessPoint('+1 603 555 0103', 'phone'))}
          ${binding('', accessPoint('jms:queue:orders', 'other'))}
        </bindingTemplates>
        <categoryBag>${reference(CANONICAL.unspsc, '10101501')}${reference(regions, 'north')}</categoryBag>
      </businessService>
      ${service('', 'Short-lived', binding('', accessPoint('https://acme.example/gone')))}
    </businessServices>
    <identifierBag>
      ${reference(CANONICAL.duns, '12-345-6789', 'D-U-N-S')}${reference(CANONICAL.thomasRegister, 'T1')}
    </identifierBag>
    <categoryBag>
      ${reference(CANONICAL.iso3166, 'US-NH', 'New Hampshire')}${reference(CANONICAL.naics1997, '541511')}
      ${reference(CANONICAL.generalKeywords, 'anvils', 'product')}${reference(regions, 'north-east')}
    </categoryBag>
  </businessEntity>`;

/** What UDDI v2 takes and UDDI v3 does not. */
export const emptyParts = ({ orders, postal }: TModels): string => `
  <businessEntity businessKey="">
    <discoveryURLs><discoveryURL useType="homepage"/><discoveryURL useType="">https://e.example</discoveryURL></discoveryURLs>
    <name xml:lang="fr"/><name xml:lang="">Empty parts</name>
    <description/><description xml:lang="en"> </description>
    <contacts>
      <contact useType=""><personName/></contact>
      <contact>
        <description/><personName> </personName><phone/><phone useType="">1</phone><email useType="work"/>
        <address/><address useType="" sortCode="" tModelKey=""><addressLine/></address>
        <address tModelKey="${postal}"><addressLine keyName="" keyValue=""/><addressLine keyName="" keyValue="">Kept</addressLine></address>
      </contact>
    </contacts>
    <businessServices>
      <businessService serviceKey=""/>
      <businessService serviceKey=""><name/><description/><bindingTemplates/><categoryBag/></businessService>
      ${service(
        '',
        'Empty details',
        binding('', `<description/>${accessPoint('https://e.example/0')}`),
        binding(
          '',
          accessPoint('https://e.example/1'),
          instance(orders, '<description/><instanceDetails/>'),
          instance(orders, '<instanceDetails><description>Only a description.</description></instanceDetails>'),
          instance(orders, '<instanceDetails><overviewDoc/><instanceParms/></instanceDetails>'),
          instance(
            orders,
            '<instanceDetails><overviewDoc><description/><overviewURL/></overviewDoc></instanceDetails>',
          ),
          instance(
            orders,
            '<instanceDetails><overviewDoc><description>No URL.</description></overviewDoc></instanceDetails>',
          ),
        ),
      )}
    </businessServices>
    <identifierBag>${reference(CANONICAL.duns, '', '')}</identifierBag>
    <categoryBag>
      ${reference('', 'no tModel')}${reference(CANONICAL.generalKeywords, '', '')}
      ${reference(CANONICAL.iso3166, 'FR')}${reference(CANONICAL.iso3166, 'FR')}
    </categoryBag>
  </businessEntity>`;

export const untidyTexts = (): string[] => [
  business(
    '',
    'Wide   open\tspaces&#10;and&#13;lines',
    '<description>Two  spaces,\n\ta line end and a&#160;hard space.</description>',
    '<contacts><contact useType="night  shift"><personName>Cy   Young</personName></contact></contacts>',
    tag('businessServices', service('', 'Inner   run', binding('', accessPoint('https://w.example/a  b')))),
    tag('categoryBag', reference(CANONICAL.generalKeywords, 'two  words', 'key&#9;name')),
  ),
  business(
    '',
    'Cafe\u0301 de\u0301compose\u0301',
    tag('businessServices', service('', 'Re\u0301servations')),
    tag('categoryBag', reference(CANONICAL.generalKeywords, 'cre\u0300me', 'menu')),
  ),
  business('', 'Caf\u00e9 compos\u00e9'),
  business('', 'ΟΔΥΣΣΕΥΣ \ufb01rst'),
];

export const untidyTModels = (): string[] => [
  tModel('', 'untidy:empty', '<description/><overviewDoc/><identifierBag/><categoryBag/>'),
  tModel(
    '',
    'untidy:no   URL',
    '<overviewDoc><description>Only a description.</description><overviewURL/></overviewDoc>',
  ),
  ...['C:\\My Documents\\a.wsdl', 'http://[host/100%zz#a#b', '://', 'https://é.example/ü'].map((url, index) =>
    tModel('', `untidy:re\u0301fe\u0301rence-${index}`, tag('overviewDoc', tag('overviewURL', url))),
  ),
];

/** It outgrows the copies on a business's row. */
export const largeBusiness = (name: string, services: number): string =>
  business(
    '',
    name,
    tag(
      'businessServices',
      ...Array.from({ length: services }, (_, n) =>
        service('', `${name} ${n}`, binding('', accessPoint(`https://large.example/${'path/'.repeat(20)}${n}`))),
      ),
    ),
  );

/** An import is held to no length but those of names and references. */
const long = (length: number): string => 'Long text 𠮷'.padEnd(length, '-0123456789');
const longUrl = (length: number): string => 'https://long.example/'.padEnd(length, 'path/');

/** In UDDI v2 each kind of entity has keys of its own. In UDDI v3 they share one space. */
const SHARED_UUID = '5A3F0C2E-7B41-4D8A-9C55-0E6B1D2F8A47';

/** The keys that are canonical since UDDI v3, in the form that jUDDI gives them. */
const V3_INQUIRY = 'uddi:uddi.org:v3_inquiry';
const V3_DERIVED_FROM = 'uddi:uddi.org:categorization:derivedfrom';

export const importedTModels = (): string[] => [
  tModel(
    V3_INQUIRY,
    'juddi:inquiry_v3',
    '<description>From jUDDI.</description>',
    tag('categoryBag', types('wsdlSpec')),
  ),
  tModel(V3_DERIVED_FROM, 'juddi:derivedFrom', tag('categoryBag', types('categorization'))),
  tModel('uddi:uddi.org:keygenerator', 'juddi:keyGenerator', tag('categoryBag', types('keyGenerator'))),
  tModel('uddi:example.org:keygenerator', 'example.org generator', tag('categoryBag', types('keyGenerator'))),
  tModel(`uuid:${SHARED_UUID}`, 'imported:shares its UUID'),
  `<tModel tModelKey="uddi:example.org:long">
    <name xml:lang="English (US)">${long(255)}</name>
    <description>${long(1000)}</description>
    <overviewDoc><description>${long(300)}</description><overviewURL>${longUrl(5000)}</overviewURL></overviewDoc>
    ${tag('categoryBag', reference(V3_DERIVED_FROM, 'not a key'), reference(V3_DERIVED_FROM, CANONICAL.inquiryV2))}
  </tModel>`,
];

export const importedBusinesses = (projected: { serviceKey: string; businessKey: string }): string[] => [
  `<businessEntity businessKey="uddi:example.org:long-texts">
    <discoveryURLs><discoveryURL useType="${long(300)}">${longUrl(5000)}</discoveryURL></discoveryURLs>
    <name>Long texts</name>
    <description>${long(3000)}</description>
    <contacts>
      <contact useType="${long(300)}">
        <personName>${long(300)}</personName><phone useType="${long(300)}">${long(60)}</phone><email>${long(300)}</email>
        <address useType="${long(300)}" sortCode="${long(20)}">
          <addressLine keyName="${long(300)}" keyValue="${long(300)}">${long(100)}</addressLine>
        </address>
      </contact>
    </contacts>
    <businessServices>
      ${service(
        'uddi:example.org:long-service',
        long(255),
        binding(
          'uddi:example.org:long-binding',
          accessPoint(longUrl(5000)),
          instance(V3_INQUIRY, tag('instanceDetails', tag('instanceParms', long(9000)))),
        ),
      )}
    </businessServices>
    ${tag('categoryBag', reference(CANONICAL.generalKeywords, long(255), long(255)))}
  </businessEntity>`,
  `<businessEntity businessKey="uddi:example.org:odd-languages">
    <name xml:lang="en_US">Odd languages</name>
    <name xml:lang="EN-us">Upper case</name><name xml:lang="en-US">The same language again</name>
    <name xml:lang="en-aaaaaaaa-bbbbbbbb-cccccccc-dddddddd">A tag of 38 characters</name>
    <description xml:lang="1033">A number.</description>
    <description>One with none.</description><description>Another with none.</description>
    <businessServices>
      ${projection(projected.serviceKey, projected.businessKey)}
      ${service('uddi:example.org:between', 'Between two projections of one service')}
      ${projection(projected.serviceKey, projected.businessKey)}
      ${projection('uddi:example.org:never-came', 'uddi:example.org:nor-this')}
    </businessServices>
  </businessEntity>`,
  business(
    SHARED_UUID,
    'Shares its UUID',
    tag(
      'businessServices',
      service(
        SHARED_UUID,
        'Shares its UUID too',
        binding(SHARED_UUID, accessPoint('https://shared.example'), instance(`uuid:${SHARED_UUID}`)),
        binding('uddi:example.org:astray', '<hostingRedirector bindingKey="uddi:example.org:no-binding"/>'),
      ),
    ),
  ),
];
