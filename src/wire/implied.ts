/** Parts that the schema requires and real clients leave out, where the gap has only one meaning. */
import { URL_TYPES, type AccessPoint, type LocalText, type URLType } from '../model/entities.js';
import { strip } from '../model/text.js';
import type { Element, Vocabulary } from './elements.js';
import { attribute, text, unlessEmpty, type Field } from './fields.js';
import { enumeration, language, url, type ReadRules, type Scalar } from './scalars.js';

interface ClientRules extends ReadRules {
  fromClient: true;
}

export function forClient(rules: ReadRules): ClientRules {
  return { ...rules, fromClient: true };
}

/** A peer's record is passed on as it came, so a gap that this node filled would stop the next one. */
function fillsGaps(rules: ReadRules): boolean {
  return !rules.strict || 'fromClient' in rules;
}

/** Always written, and read as `absent` when a client leaves it out. */
export function implied<T>(field: Field<T>, absent: () => T): Field<T> {
  return { ...field, read: (xml, rules) => field.read(xml, rules) ?? (fillsGaps(rules) ? absent() : undefined) };
}

/** Text in a language, of which v2 and v1 show the first. */
export function localTextIn(vocabulary: Vocabulary, name: string, scalar: Scalar<string>): Element<LocalText> {
  const lang = unlessEmpty(attribute('xml:lang', language));
  const element = withBareLang(vocabulary.struct<LocalText>(name, { lang, value: text(scalar) }));
  return { ...element, write: (value, namespace) => (value.repeated ? '' : element.write(value, namespace)) };
}

/** suds writes xml:lang without its prefix. */
export function withBareLang<T>(element: Element<T>): Element<T> {
  return {
    ...element,
    read(xml, rules) {
      const bare = xml.attributes.get('lang');
      if (bare === undefined || xml.attributes.has('xml:lang') || !fillsGaps(rules)) return element.read(xml, rules);
      const attributes = new Map(xml.attributes).set('xml:lang', bare);
      attributes.delete('lang');
      return element.read({ ...xml, attributes }, rules);
    },
  };
}

function urlTypeOf(address: string): URLType {
  const scheme = /^([a-z]+):/i.exec(address)?.[1]?.toLowerCase();
  if (scheme === 'tel') return 'phone';
  return URL_TYPES.find((type) => type === scheme) ?? 'other';
}

/** A URLType that is missing or empty follows the address. */
export function accessPointIn(vocabulary: Vocabulary): Element<AccessPoint> {
  const stated = attribute('URLType', enumeration(URL_TYPES));
  const URLType: Field<URLType> = {
    ...stated,
    read: (xml, rules) =>
      fillsGaps(rules) && strip(xml.attributes.get('URLType') ?? '') === ''
        ? urlTypeOf(strip(xml.text))
        : stated.read(xml, rules),
  };
  return vocabulary.struct<AccessPoint>('accessPoint', { URLType, value: text(url) });
}
