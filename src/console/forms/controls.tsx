/** One description for each part of an entity's form. It fills the form, reads it back, and draws it. */
import type { ComponentChildren, JSX } from 'preact';
import { UddiError } from '../../model/errors.js';
import { isLongerThan, strip } from '../../model/text.js';
import type { Scalar } from '../../wire/scalars.js';
import { isXmlText } from '../../wire/well-formed.js';
import type { Glossary } from '../glossary.js';
import { Hidden, SelectField, TextField, type FieldProps, type Option } from '../views/fields.js';
import { Icon } from '../views/icons.js';
import { ActionButton, type Action } from './actions.js';
import { Draft } from './draft.js';

export interface FormView {
  draft: Draft;
  glossary: Glossary;
  /** The picker that is open, and the list that it adds to. */
  picker?: { list: string; panel: ComponentChildren };
}

export interface Control<T> {
  fill(draft: Draft, path: string, value: T): void;
  isBlank(draft: Draft, path: string): boolean;
  /** What was not changed comes from `stored`, exactly. A field that is wrong is marked in the draft. */
  read(draft: Draft, path: string, stored: T | undefined): T;
  render(view: FormView, path: string): ComponentChildren;
}

interface TextOptions extends Pick<FieldProps, 'hint' | 'size'> {
  longest?: number;
  required?: boolean;
  /** Checks the text as SOAP would, and gives its one spelling. */
  scalar?: Scalar<string>;
  input?: JSX.IntrinsicElements['input'];
  choices?: string[];
  /** How the text is shown, where that is not as it is stored. */
  shown?: (view: FormView, path: string) => string;
}

export function fieldAt({ draft }: FormView, path: string): Pick<FieldProps, 'name' | 'value' | 'problem'> {
  return { name: path, value: draft.text(path), problem: draft.problems.get(path) };
}

export function problemOf(text: string, { longest = 255, required, scalar }: TextOptions): string | undefined {
  if (text === '') return required ? 'Fill in this field.' : undefined;
  if (!isXmlText(text)) return 'This holds a control character, which XML cannot carry.';
  if (isLongerThan(text, longest)) return `This has ${Array.from(text).length} characters; the most is ${longest}.`;
  try {
    scalar?.parse(text, { strict: true });
    return undefined;
  } catch (error) {
    if (error instanceof UddiError) return error.message;
    throw error;
  }
}

/** What is left of a text that has been through a browser, and been trimmed. */
function asPosted(text: string): string {
  return strip(text.replace(/\r\n?/g, '\n'));
}

export function text(label: string, options: TextOptions = {}): Control<string> {
  const { hint, size, input, required, scalar, choices, shown } = options;
  return {
    fill: (draft, path, value) => draft.set(path, value),
    isBlank: (draft, path) => strip(draft.text(path)) === '',
    read(draft, path, stored) {
      const typed = asPosted(draft.take(path));
      if (stored !== undefined && typed === asPosted(stored)) return stored;
      const problem = problemOf(typed, options);
      if (problem) draft.problems.set(path, problem);
      return scalar && typed !== '' && !problem ? scalar.parse(typed, { strict: true }) : typed;
    },
    render: (view, path) => (
      <TextField
        {...fieldAt(view, path)}
        {...{ label, hint, size, choices }}
        value={shown ? shown(view, path) : view.draft.text(path)}
        input={{ autocomplete: 'off', 'aria-required': required, ...input }}
      />
    ),
  };
}

/** The first of the values stands for anything else, such as no choice at all. */
export function choice<T extends string>(label: string, values: readonly [T, ...T[]], unchosen: string): Control<T> {
  const options = [['', unchosen] satisfies Option, ...values.map((value): Option => [value, value])];
  return {
    fill: (draft, path, value) => draft.set(path, value),
    isBlank: () => true,
    read: (draft, path) => values.find((value) => value === draft.text(path)) ?? values[0],
    render: (view, path) => <SelectField {...fieldAt(view, path)} label={label} options={options} size="small" />,
  };
}

/** Left blank, it is absent. One that was stored blank stays as it was. */
export function optional<T>(control: Control<T>): Control<T | undefined> {
  function looksBlank(value: T): boolean {
    const draft = new Draft();
    control.fill(draft, '', value);
    return control.isBlank(draft, '');
  }
  return {
    ...control,
    fill: (draft, path, value) => value !== undefined && control.fill(draft, path, value),
    read(draft, path, stored) {
      if (!control.isBlank(draft, path)) return control.read(draft, path, stored);
      return stored !== undefined && looksBlank(stored) ? stored : undefined;
    },
  };
}

/** Corrects what a control has read. */
export function amended<T>(
  control: Control<T>,
  amend: (value: T, stored: T | undefined, draft: Draft, path: string) => T,
): Control<T> {
  return { ...control, read: (draft, path, stored) => amend(control.read(draft, path, stored), stored, draft, path) };
}

/** A list that is absent while it has no rows. */
export function ifAny<T>(rows: Control<T[]>): Control<T[] | undefined> {
  return {
    ...rows,
    fill: (draft, path, values = []) => rows.fill(draft, path, values),
    read(draft, path, stored) {
      const values = rows.read(draft, path, stored);
      return values.length > 0 || stored?.length === 0 ? values : undefined;
    },
  };
}

export interface Parts<Name> {
  /** Draws the controls of these properties. */
  show: (...names: Name[]) => ComponentChildren;
  /** The same, folded away unless one of them is filled in or was refused. */
  fold: (summary: string, ...names: Name[]) => ComponentChildren;
}

type Controls<T> = { [K in keyof T & string]?: Control<T[K]> };

/** An object. A property that has no control keeps its stored value. */
export function group<T extends object>(
  blank: T,
  controls: NoInfer<Controls<T>>,
  layout?: (parts: Parts<keyof T & string>) => ComponentChildren,
): Control<T> {
  const table: Controls<T> = controls;
  const all = Object.keys(table).filter((name): name is keyof T & string => name in table);
  const inside = (path: string, name: string): string => (path === '' ? name : `${path}.${name}`);
  const areBlank = (draft: Draft, path: string, names: typeof all): boolean =>
    names.every((name) => table[name]?.isBlank(draft, inside(path, name)));
  return {
    fill: (draft, path, value) => all.forEach((name) => table[name]?.fill(draft, inside(path, name), value[name])),
    isBlank: (draft, path) => areBlank(draft, path, all),
    read(draft, path, stored) {
      const value = { ...(stored ?? blank) };
      for (const name of all) {
        const control = table[name];
        if (control) value[name] = control.read(draft, inside(path, name), stored?.[name]);
      }
      return value;
    },
    render(view, path) {
      const { draft } = view;
      const show = (...names: typeof all): ComponentChildren =>
        names.map((name) => table[name]?.render(view, inside(path, name)));
      const fold = (summary: string, ...names: typeof all): ComponentChildren => (
        <details
          id={`more-${inside(path, names.join('-'))}`}
          open={!areBlank(draft, path, names) || names.some((name) => draft.needsAttention(inside(path, name)))}
        >
          <summary>{summary}</summary>
          <div class="fields">{show(...names)}</div>
        </details>
      );
      return layout ? layout({ show, fold }) : show(...all);
    },
  };
}

interface ListOptions {
  /** What a row is, as in "Add a contact". */
  noun: string;
  /** The text of the button that adds a row. */
  add: string;
  /** An empty list shows one row to type in. */
  starter?: boolean;
  /** Rows are chosen in a picker, and not added empty. */
  picker?: Extract<Action, { do: 'browse' }>['picker'];
  boxed?: boolean;
}

/** Rows that are left blank are dropped. */
export function list<T>(item: Control<T>, { noun, add, starter, picker, boxed }: ListOptions): Control<T[]> {
  const row = optional(item);
  return {
    fill(draft, path, values) {
      draft.setRows(path, Object.keys(values));
      values.forEach((value, index) => item.fill(draft, `${path}.${index}`, value));
    },
    isBlank: (draft, path) => draft.rows(path).every((id) => item.isBlank(draft, `${path}.${id}`)),
    read: (draft, path, stored) =>
      draft
        .rows(path)
        .map((id) => row.read(draft, `${path}.${id}`, stored?.[Number(id)]))
        .filter((value) => value !== undefined),
    render(view, path) {
      const stored = view.draft.rows(path);
      const ids = stored.length === 0 && starter ? ['new1'] : stored;
      return (
        <div class="list" id={`list-${path}`}>
          <Hidden fields={{ [path]: ids.join(' ') }} />
          {ids.map((id, index) => (
            <div class={boxed ? 'item boxed' : 'item'} role="group" aria-label={`${noun} ${index + 1}`}>
              <div class="fields">{item.render(view, `${path}.${id}`)}</div>
              {(ids.length > 1 || !starter) && (
                <ActionButton
                  action={{ do: 'remove', list: path, row: id }}
                  look="bare"
                  label={`Remove ${noun} ${index + 1}`}
                >
                  <Icon name="close" />
                </ActionButton>
              )}
            </div>
          ))}
          {view.picker?.list === path ? (
            view.picker.panel
          ) : (
            <ActionButton action={picker ? { do: 'browse', list: path, picker } : { do: 'add', list: path }} look="add">
              <Icon name="plus" />
              {add}
            </ActionButton>
          )}
        </div>
      );
    },
  };
}
