/** The benchmark's registry. Everything about business number n follows from n, so any answer can be checked. */
import { CANONICAL } from '../src/model/canonical-tmodels.js';

export const INTERFACES = 200;
/** Businesses that are saved under load are numbered from here, apart from those that fill the registry. */
export const FIRST_SAVED = 1_000_000_000;
export const COUNTRIES = 'US DE FR GB JP IN BR CA AU IT ES NL SE CH PL MX KR ZA NO IE'.split(' ');

const SYLLABLES = 'ka lo mi ne ru sa ti vo ba de fi gu ha jo ly pe qua wi xe zo'.split(' ');
const TRADES = ['Logistics', 'Trading', 'Systems', 'Foods', 'Energy', 'Textiles', 'Finance'];

/** There are 400, so each starts at least 20 names from 8,000 businesses up. */
export function firstWordOf(n: number): string {
  const word = `${SYLLABLES[n % 20] ?? ''}${SYLLABLES[Math.floor(n / 20) % 20] ?? ''}ra`;
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function nameOf(n: number): string {
  return `${firstWordOf(n)} ${TRADES[n % TRADES.length] ?? ''} #${n}.`;
}

export function countryOf(n: number): string {
  return COUNTRIES[Math.floor(n / 3) % COUNTRIES.length] ?? '';
}

/** The number of the tModel that a binding implements. */
export function interfaceOf(n: number, service: number, binding: number): number {
  return (n * 7 + service * 50 + binding * 100) % INTERFACES;
}

function reference(tModelKey: string, keyValue: string): string {
  return `<keyedReference tModelKey="${tModelKey}" keyName="" keyValue="${keyValue}"/>`;
}

export const SHARED_CATEGORY = reference(CANONICAL.naics1997, '54');

export function countryCategory(country: string): string {
  return reference(CANONICAL.iso3166, country);
}

function serviceXml(n: number, service: number, interfaces: string[]): string {
  const bindings = [0, 1].map(
    (binding) =>
      `<bindingTemplate bindingKey=""><accessPoint URLType="https">https://b${n}.example/s${service}/${binding}</accessPoint>` +
      `<tModelInstanceDetails><tModelInstanceInfo tModelKey="${interfaces[interfaceOf(n, service, binding)] ?? ''}"/>` +
      '</tModelInstanceDetails></bindingTemplate>',
  );
  const name = `<name>${firstWordOf(n + service)} service ${n}/${service}</name>`;
  return `<businessService serviceKey="">${name}<bindingTemplates>${bindings.join('')}</bindingTemplates></businessService>`;
}

export function businessXml(n: number, interfaces: string[], services = 2): string {
  return (
    `<businessEntity businessKey=""><name>${nameOf(n)}</name><description>Business number ${n}</description>` +
    `<contacts><contact useType="support"><personName>Help desk</personName><email>help@b${n}.example</email></contact></contacts>` +
    `<businessServices>${Array.from({ length: services }, (_, service) => serviceXml(n, service, interfaces)).join('')}</businessServices>` +
    `<identifierBag>${reference(CANONICAL.duns, String(100_000_000 + n))}</identifierBag>` +
    `<categoryBag>${countryCategory(countryOf(n))}${SHARED_CATEGORY}</categoryBag></businessEntity>`
  );
}
