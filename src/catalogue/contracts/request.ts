/** Reads the JSON in which a client sends a WSDL. */
import { DEFINITION_KINDS, MAIN_FILE } from '../../model/contracts.js';
import { badRequest, messageOf, quote } from '../../model/errors.js';
import { parseGivenKey } from '../../model/given-keys.js';
import { objectsOf, type Properties } from '../../support/walk.js';
import { isXmlText } from '../../wire/well-formed.js';
import type { ContractFile } from '../../wsdl/contract/bundle.js';
import { STORE_MODES, type Holder, type StoreRequest } from '../../wsdl/contract/keeper.js';
import { MOST_DOCUMENTS } from '../../wsdl/read.js';

const MOST_HOLDERS = 1000;

function text(holder: Properties, name: string): string {
  const value = holder[name];
  if (typeof value === 'string' && isXmlText(value)) return value;
  throw badRequest(`The request's ${name} is not text that XML can hold.`);
}

function oneOf<T>(holder: Properties, name: string, values: readonly T[]): T {
  const value = values.find((one) => one === holder[name]);
  if (value === undefined) throw badRequest(`The request's ${name} is none of ${values.join(', ')}.`);
  return value;
}

function list(holder: Properties, name: string, most: number): Properties[] {
  const value = holder[name];
  const items = Array.isArray(value) ? objectsOf(value) : [];
  if (items.length > 0 && items.length <= most) return items;
  throw badRequest(`The request's ${name} is not a list of 1 to ${most} objects.`);
}

function refuseRepeats(what: string, names: string[]): void {
  const repeated = names.find((name, index) => name !== '' && names.indexOf(name) !== index);
  if (repeated !== undefined) throw badRequest(`The ${what} ${quote(repeated)} is given twice.`);
}

function fileOf(given: Properties, index: number): ContractFile {
  const name = text(given, 'name');
  if (index === 0 ? name === MAIN_FILE : /^[\w-]{1,80}\.(wsdl|xsd)$/.test(name)) {
    return { name, text: text(given, 'text') };
  }
  throw badRequest(
    `The first file is ${MAIN_FILE}, and the others have plain names that end in .wsdl or .xsd. ${quote(name)} does not.`,
  );
}

function holderOf(given: Properties, mayBeUnsaved: boolean): Holder {
  const [kind, key] = [oneOf(given, 'kind', DEFINITION_KINDS), text(given, 'key')];
  return {
    kind,
    namespace: text(given, 'namespace'),
    name: text(given, 'name'),
    key: key === '' && mayBeUnsaved ? '' : parseGivenKey(kind === 'service' ? kind : 'tModel', key),
    isNew: given.isNew === true,
  };
}

function parsed(json: string): Properties {
  try {
    return objectsOf([JSON.parse(json)])[0] ?? {};
  } catch (error) {
    throw badRequest(`The request is not JSON: ${messageOf(error)}.`);
  }
}

export function readStoreRequest(json: string): StoreRequest {
  const given = parsed(json);
  const mode = oneOf(given, 'mode', STORE_MODES);
  const files = mode === 'outdate' ? [] : list(given, 'files', MOST_DOCUMENTS).map(fileOf);
  const holders = list(given, 'holders', MOST_HOLDERS).map((one) =>
    holderOf(one, mode === 'rehearse' || mode === 'compare'),
  );
  refuseRepeats(
    'file',
    files.map(({ name }) => name),
  );
  refuseRepeats(
    'key',
    holders.map(({ key }) => key),
  );
  const businessKey = text(given, 'businessKey');
  return {
    mode,
    files,
    holders,
    businessKey: businessKey && parseGivenKey('business', businessKey),
    newService: given.newService === true,
  };
}
