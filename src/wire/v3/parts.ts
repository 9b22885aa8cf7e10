/** The small elements of UDDI v3. None may be empty, so one that v2 left empty is not written. */
import type { Categorised, EntityKind, KeyedReference, KeyedReferenceGroup, LocalText } from '../../model/entities.js';
import { badRequest } from '../../model/errors.js';
import { Vocabulary, type Element } from '../elements.js';
import { at, attribute, bag, child, expected, ifAny, many, oneOrMore, optional, orElse, text } from '../fields.js';
import type { Field } from '../fields.js';
import { withBareLang } from '../implied.js';
import { isLanguage, key, language, textUpTo, tokenUpTo } from './scalars.js';

export const v3 = new Vocabulary('urn:uddi-org:api_v3');

/** Shown where v3 requires text and v2 has none. */
const PLACEHOLDER = '(none)';

/** Not written unless what it would hold passes a test. */
export function writtenIf<T>(element: Element<T>, holds: (markup: string) => boolean): Element<T> {
  return {
    ...element,
    write(value, namespace) {
      const markup = element.write(value, namespace);
      return holds(markup) ? markup : '';
    },
  };
}

export function pruned<T>(element: Element<T>): Element<T> {
  return writtenIf(element, (markup) => !markup.endsWith('/>'));
}

/** For what must be written, whatever v2 holds. */
export function orPlaceholder<T>(field: Field<T>, standIn: (text: string) => T): Field<T> {
  return {
    ...field,
    write: (value, namespace) => field.write(value, namespace) || field.write(standIn(PLACEHOLDER), namespace),
  };
}

/** A wrapper such as `contacts`. */
export function listOf<T>(name: string, member: Element<T>): Field<T[]> {
  const members = expected(oneOrMore(member), () => []);
  return bag(pruned(v3.wrapper(name, members)));
}

export const token = tokenUpTo(255);
export const useType = optional(attribute('useType', token));
export const keyName = optional(attribute('keyName', token));

const anyLang = optional(attribute('xml:lang', language));

/** An import may have stored one that is not a language tag. */
export const lang: Field<string | undefined> = {
  ...anyLang,
  write: (value, namespace) => (value !== undefined && isLanguage(value) ? anyLang.write(value, namespace) : ''),
};

export function localText(name: string): Element<LocalText> {
  return pruned(withBareLang(v3.struct<LocalText>(name, { lang, value: text(textUpTo(255)) })));
}

export const name = localText('name');
export const onlyName = orPlaceholder(child(name), (value) => ({ value }));
export const names = orPlaceholder(oneOrMore(name), (value) => [{ value }]);
export const descriptions = many(localText('description'));

/** Empty asks for a new key, or stands for the enclosing parent. */
export function optionalKey(kind: EntityKind): Field<string> {
  return orElse(attribute(`${kind}Key`, key(kind, { mayBeEmpty: true })), () => '');
}

export function requiredKey(kind: EntityKind): Field<string> {
  return attribute(`${kind}Key`, key(kind));
}

export function keyElement(kind: EntityKind, element = `${kind}Key`): Element<string> {
  return v3.simple(element, key(kind));
}

/** A v2 registry may have stored an identifier with no tModelKey, for which v3 has no form. */
export const keyedReference = writtenIf(
  v3.struct<KeyedReference>('keyedReference', {
    tModelKey: requiredKey('tModel'),
    keyName,
    keyValue: attribute('keyValue', token),
  }),
  (markup) => !markup.startsWith('<keyedReference tModelKey=""'),
);

export const identifierBag = listOf('identifierBag', keyedReference);

const bagOfCategories = v3.struct<Categorised>('categoryBag', {
  categoryBag: many(keyedReference),
  categoryGroups: ifAny(
    many(
      v3.struct<KeyedReferenceGroup>('keyedReferenceGroup', {
        tModelKey: requiredKey('tModel'),
        keyedReferences: many(keyedReference),
      }),
    ),
  ),
});

/** Refuses, when the schema is enforced, an element that lacks all of some children. */
export function needingOneOf<T>(element: Element<T>, ...children: string[]): Element<T> {
  return {
    ...element,
    read(xml, rules) {
      const value = element.read(xml, rules);
      if (!rules.strict || xml.children.some((one) => children.includes(one.name))) return value;
      throw at(xml, badRequest(`<${xml.name}> needs ${children.map((one) => `<${one}>`).join(' or ')}.`));
    },
  };
}

/** One element holds the references and the groups. */
export const categories = optional(
  child(pruned(needingOneOf(bagOfCategories, 'keyedReference', 'keyedReferenceGroup'))),
);

/** `T` as XML has it. */
export type WithBag<T> = Omit<T, keyof Categorised> & { categories?: Categorised };

export function unbagged<T extends { categories?: Categorised }>({
  categories: found,
  ...rest
}: T): Omit<T, 'categories'> & Categorised {
  return { ...rest, categoryBag: [], ...found };
}

export function bagged<T extends Partial<Categorised>, Changes = unknown>(
  value: T,
  changes?: Changes,
): T & Changes & { categories: Categorised } {
  const categories: Categorised = { categoryBag: value.categoryBag ?? [], categoryGroups: value.categoryGroups };
  return Object.assign({ categories }, value, changes);
}
