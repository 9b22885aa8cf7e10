/** Names and descriptions. Inner white space is kept where v2 shows the text, and collapsed where only v3 does. */
import type { LocalText } from '../../model/entities.js';
import { collapse } from '../../model/text.js';
import { language } from '../../wire/scalars.js';
import { language as v3Language, tokenUpTo } from '../../wire/v3/scalars.js';
import { amended, group, list, optional, text, type Control } from './controls.js';

export const token = tokenUpTo(255);

const LANGUAGE = { size: 'small', input: { placeholder: 'e.g. en' } } as const;
const lang = optional(text('Language', { ...LANGUAGE, scalar: language }));
export const v3Lang = optional(text('Language', { ...LANGUAGE, scalar: v3Language }));

export function localText(label: string, required = false): Control<LocalText> {
  return group<LocalText>({ value: '' }, { value: text(label, { required }), lang });
}

export function v3Text(label: string, required = false): Control<LocalText> {
  return group<LocalText>({ value: '' }, { value: text(label, { required, scalar: token }), lang: v3Lang });
}

/** v2 shows only the first text in each language. */
export function textList(item: Control<LocalText>, options: Parameters<typeof list>[1]): Control<LocalText[]> {
  return amended(list(item, options), (texts, stored = []) => {
    const untouched = new Set(stored.map(({ value }) => value));
    const seen = new Set<string>();
    return texts.map((one) => {
      const tag = one.lang?.toLowerCase() ?? '';
      const repeated = seen.has(tag);
      seen.add(tag);
      return repeated && !untouched.has(one.value) ? { ...one, value: collapse(one.value) } : one;
    });
  });
}

const description = localText('Description');

export const names = textList(localText('Name', true), { noun: 'name', add: 'Another name', starter: true });
export const descriptions = textList(description, { noun: 'description', add: 'Another description', starter: true });
export const rareDescriptions = textList(description, { noun: 'description', add: 'Add a description' });
