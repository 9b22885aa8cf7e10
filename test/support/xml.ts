/** Short ways to write UDDI v2 structures in tests. */
import { CANONICAL } from '../../src/model/canonical-tmodels.js';

export const UNKNOWN_KEY = '00000000-0000-4000-8000-000000000000';

export const element = (name: string, ...content: string[]) => `<${name}>${content.join('')}</${name}>`;

export const keys = (kind: string, ...values: string[]) => values.map((key) => element(`${kind}Key`, key)).join('');

export const reference = (tModelKey: string, keyValue: string, keyName = '') =>
  `<keyedReference tModelKey="${tModelKey}" keyName="${keyName}" keyValue="${keyValue}"/>`;

export const qualifiers = (...names: string[]) =>
  element('findQualifiers', ...names.map((name) => element('findQualifier', name)));

export const tModel = (name: string, { key = '', more = '' } = {}) =>
  `<tModel tModelKey="${key}"><name>${name}</name>${more}</tModel>`;

export function binding(url: string, { key = '', serviceKey = '', tModels = new Array<string>() } = {}) {
  const target = /^\w+:/.test(url)
    ? `<accessPoint URLType="http">${url}</accessPoint>`
    : `<hostingRedirector bindingKey="${url}"/>`;
  const details = element(
    'tModelInstanceDetails',
    ...tModels.map((tModelKey) => `<tModelInstanceInfo tModelKey="${tModelKey}"/>`),
  );
  return `<bindingTemplate bindingKey="${key}" serviceKey="${serviceKey}">${target}${details}</bindingTemplate>`;
}

export const service = (name: string, { key = '', businessKey = '', bindings = new Array<string>(), more = '' } = {}) =>
  `<businessService serviceKey="${key}" businessKey="${businessKey}"><name>${name}</name>${element('bindingTemplates', ...bindings)}${more}</businessService>`;

export const projection = (serviceKey: string, businessKey: string) =>
  `<businessService serviceKey="${serviceKey}" businessKey="${businessKey}"/>`;

/** `more` follows the services: an identifierBag, a categoryBag or both. */
export const business = (name: string, { key = '', services = new Array<string>(), more = '' } = {}) =>
  `<businessEntity businessKey="${key}"><name>${name}</name>${element('businessServices', ...services)}${more}</businessEntity>`;

export const assertion = (fromKey: string, toKey: string, keyValue = 'peer-peer', keyName = '') =>
  element(
    'publisherAssertion',
    element('fromKey', fromKey),
    element('toKey', toKey),
    reference(CANONICAL.relationships, keyValue, keyName),
  );

/** The keys in the reply to a save. */
export function keysIn(reply) {
  const all = (path: string): string[] => reply.ok.all(path);
  const [businesses, services, bindings, tModels] = [
    all('//businessEntity/@businessKey'),
    all('//businessService/@serviceKey'),
    all('//bindingTemplate/@bindingKey'),
    all('//tModel/@tModelKey'),
  ];
  const first = (list: string[]) => list.at(0) ?? '';
  return {
    businesses,
    services,
    bindings,
    tModels,
    business: first(businesses),
    service: first(services),
    binding: first(bindings),
    tModel: first(tModels),
  };
}
