/** Short ways to write UDDI v2. */
import { matches } from '../../bench/target.js';

export const tag = (name: string, ...content: string[]): string => `<${name}>${content.join('')}</${name}>`;

export const keys = (kind: string, ...values: string[]): string => values.map((key) => tag(`${kind}Key`, key)).join('');

export const reference = (tModelKey: string, keyValue: string, keyName?: string): string =>
  `<keyedReference tModelKey="${tModelKey}"${keyName === undefined ? '' : ` keyName="${keyName}"`} keyValue="${keyValue}"/>`;

export const tModel = (key: string, name: string, ...rest: string[]): string =>
  `<tModel tModelKey="${key}">${tag('name', name)}${rest.join('')}</tModel>`;

export const business = (key: string, name: string, ...rest: string[]): string =>
  `<businessEntity businessKey="${key}">${tag('name', name)}${rest.join('')}</businessEntity>`;

export const service = (key: string, name: string, ...bindings: string[]): string =>
  `<businessService serviceKey="${key}">${tag('name', name)}${tag('bindingTemplates', ...bindings)}</businessService>`;

export const projection = (serviceKey: string, businessKey: string): string =>
  `<businessService serviceKey="${serviceKey}" businessKey="${businessKey}"/>`;

export const accessPoint = (url: string, type = 'https'): string =>
  `<accessPoint URLType="${type}">${url}</accessPoint>`;

export const instance = (tModelKey: string, content = ''): string =>
  `<tModelInstanceInfo tModelKey="${tModelKey}">${content}</tModelInstanceInfo>`;

/** `target` is all that comes before the tModelInstanceDetails. */
export const binding = (key: string, target: string, ...instances: string[]): string =>
  `<bindingTemplate bindingKey="${key}">${target}${tag('tModelInstanceDetails', ...instances)}</bindingTemplate>`;

export const assertion = (fromKey: string, toKey: string, keyedReference: string): string =>
  tag('publisherAssertion', tag('fromKey', fromKey), tag('toKey', toKey), keyedReference);

const ELEMENTS = {
  business: 'businessEntity',
  service: 'businessService',
  binding: 'bindingTemplate',
  tModel: 'tModel',
};

/** The key of one of the entities in the reply to a save. */
export function keyIn(reply: string, kind: keyof typeof ELEMENTS, index = 0): string {
  const key = matches(reply, new RegExp(`<${ELEMENTS[kind]} [^>]*?${kind}Key="([^"]+)"`, 'g')).at(index);
  if (!key) throw new Error(`There is no ${kind} number ${index} in ${reply}`);
  return key;
}
