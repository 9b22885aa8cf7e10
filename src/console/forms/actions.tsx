/** What the buttons of an entity's form ask for, other than saving. Each posts the form, which comes back changed. */
import type { ComponentChildren, VNode } from 'preact';
import type { Draft } from './draft.js';

const PICKERS = ['category', 'identifier', 'interface', 'group'] as const;

export interface Browse {
  do: 'browse';
  list: string;
  picker: (typeof PICKERS)[number];
  /** The taxonomy, and the value in it, whose children are shown. */
  tModelKey?: string;
  keyValue?: string;
  /** Show what matches the picker's search field. */
  searching?: string;
}

export type Action =
  | { do: 'add'; list: string; tModelKey?: string; keyValue?: string; keyName?: string }
  | { do: 'remove'; list: string; row: string }
  | { do: 'close'; list: string }
  | Browse;

export const ACTION_FIELD = 'step';

export function readAction(form: URLSearchParams): Action | undefined {
  const given = new URLSearchParams(form.get(ACTION_FIELD) ?? '');
  const get = (name: string): string => given.get(name) ?? '';
  const [list, tModelKey, keyValue] = [get('list'), get('tModelKey'), get('keyValue')];
  const picker = PICKERS.find((one) => one === get('picker'));
  if (given.size === 0) return undefined;
  if (get('do') === 'add') return { do: 'add', list, tModelKey, keyValue, keyName: get('keyName') };
  if (get('do') === 'remove') return { do: 'remove', list, row: get('row') };
  if (picker) return { do: 'browse', list, picker, tModelKey, keyValue, searching: get('searching') };
  return { do: 'close', list };
}

export function applyAction(draft: Draft, action: Action): void {
  draft.focus = action.list;
  if (action.do === 'remove') draft.removeRow(action.list, action.row);
  if (action.do !== 'add') return;
  draft.focus = draft.addRow(action.list);
  for (const name of ['tModelKey', 'keyValue', 'keyName'] as const) {
    draft.set(`${draft.focus}.${name}`, action[name] ?? '');
  }
}

export function writeAction(action: Action): string {
  const given = Object.entries(action).flatMap(([name, value]): [string, string][] =>
    typeof value === 'string' && value !== '' ? [[name, value]] : [],
  );
  return new URLSearchParams(given).toString();
}

interface ButtonProps {
  action: Action;
  look: string;
  label?: string;
  children: ComponentChildren;
}

/** Without the script the page is loaded again, and the fragment brings the list back into view. */
export function ActionButton({ action, look, label, children }: ButtonProps): VNode {
  return (
    <button
      class={look}
      name={ACTION_FIELD}
      value={writeAction(action)}
      formaction={`#list-${action.list}`}
      aria-label={label}
    >
      {children}
    </button>
  );
}
