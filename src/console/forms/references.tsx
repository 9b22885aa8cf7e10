/** The parts of a form that hold keys: categories, identifiers, and whatever else refers to an entity. */
import { CANONICAL } from '../../model/canonical-tmodels.js';
import type { EntityKind, KeyedReference, KeyedReferenceGroup } from '../../model/entities.js';
import { key, type Scalar } from '../../wire/scalars.js';
import { parseAsSpelled } from '../keys.js';
import { Hidden } from '../views/fields.js';
import { amended, group, ifAny, list, optional, text, type Control, type FormView } from './controls.js';
import { token } from './texts.js';

/** Takes either spelling, which the save translates. */
export function keyField(label: string, kind: EntityKind, hint?: string): Control<string> {
  return text(label, {
    hint,
    scalar: { xsd: 'string', parse: (typed) => parseAsSpelled(kind, typed), format: String },
    shown: ({ draft, glossary }, path) => glossary.key(draft.text(path)),
    input: { spellcheck: false },
  });
}

/** A tModel that came from a picker. */
export const pickedTModel: Control<string> = {
  ...text('tModel', { required: true, scalar: key('tModel') }),
  render({ draft, glossary }, path) {
    const reference = draft.referenceAt(path);
    const named = glossary.entityNamedBy(reference);
    const system = glossary.systemName(reference.tModelKey);
    const meaning = named && glossary.knows(named) ? glossary.name(named) : glossary.meaning(reference);
    return (
      <div class="row-title">
        <Hidden fields={{ [path]: reference.tModelKey }} />
        <bdi>{meaning ?? system}</bdi>
        {meaning && <bdi class="note">{system}</bdi>}
        {draft.problems.has(path) && <p class="problem">{draft.problems.get(path)}</p>}
      </div>
    );
  },
};

function shownValue({ draft, glossary }: FormView, path: string): string {
  const reference = draft.referenceAt(path.replace(/keyValue$/, 'tModelKey'));
  const named = glossary.entityNamedBy(reference);
  return named?.key === reference.keyValue ? glossary.key(named.key) : reference.keyValue;
}

function isNamelessKeyword(reference: KeyedReference | undefined): boolean {
  return reference?.tModelKey === CANONICAL.generalKeywords && !reference.keyName;
}

function keyedReference(scalar?: Scalar<string>): Control<KeyedReference> {
  return group<KeyedReference>(
    { tModelKey: '', keyValue: '' },
    {
      tModelKey: pickedTModel,
      keyValue: text('Value', { required: true, scalar, shown: shownValue }),
      keyName: optional(text('Label', { scalar })),
    },
  );
}

/** A keyword needs a keyName, unless v2 saved it without one. */
function categories(scalar?: Scalar<string>, noun = 'category', add = 'Add a category'): Control<KeyedReference[]> {
  const category = amended(keyedReference(scalar), (value, stored, draft, path) => {
    if (isNamelessKeyword(value) && !isNamelessKeyword(stored)) {
      draft.problems.set(`${path}.keyName`, 'A keyword needs a label, which says what its value is.');
    }
    return value;
  });
  return list(category, { noun, add, picker: 'category', boxed: true });
}

export const categoryBag = categories();
export const bindingCategories = ifAny(categories(token));

export const categoryGroups = ifAny(
  list(
    group<KeyedReferenceGroup>(
      { tModelKey: '', keyedReferences: [] },
      { tModelKey: pickedTModel, keyedReferences: categories(token, 'member', 'Add a member') },
    ),
    { noun: 'group', add: 'Add a group of categories', picker: 'group', boxed: true },
  ),
);

export const identifierBag = list(keyedReference(), {
  noun: 'identifier',
  add: 'Add an identifier',
  picker: 'identifier',
  boxed: true,
});
