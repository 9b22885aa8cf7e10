/** The parts of a form. */
import type { AriaAttributes, ComponentChildren, JSX, VNode } from 'preact';
import type { UddiError } from '../../model/errors.js';
import { CSRF_FIELD } from '../session.js';
import { useVisitor } from '../visitor.js';

export function Hidden({ fields }: { fields: Record<string, string | undefined> }): VNode {
  return (
    <>
      {Object.entries(fields).map(
        ([name, value]) => value !== undefined && <input type="hidden" name={name} value={value} />,
      )}
    </>
  );
}

export function PostForm({ children, ...attributes }: JSX.IntrinsicElements['form']): VNode {
  return (
    <form method="post" {...attributes}>
      <Hidden fields={{ [CSRF_FIELD]: useVisitor().session.csrfToken() }} />
      {children}
    </form>
  );
}

export interface FieldProps {
  name: string;
  label: string;
  /** Needed where the name is not unique on the page. */
  id?: string;
  value?: string;
  hint?: string;
  /** Marks the field as refused. */
  problem?: string;
  size?: 'small';
}

function describe({ name, id = name, hint, problem }: FieldProps): AriaAttributes & { id: string; name: string } {
  const note = problem ?? hint;
  return { id, name, 'aria-invalid': problem ? true : undefined, 'aria-describedby': note ? `${id}-note` : undefined };
}

function Labelled({ field, children }: { field: FieldProps; children: ComponentChildren }): VNode {
  const { name, id = name, label, hint, problem, size = '' } = field;
  return (
    <div class={`field ${size}`}>
      <label for={id}>{label}</label>
      {children}
      {(problem ?? hint) && (
        <p id={`${id}-note`} class={problem ? 'problem' : 'hint'}>
          {problem ?? hint}
        </p>
      )}
    </div>
  );
}

interface TextProps extends FieldProps {
  input?: JSX.IntrinsicElements['input'];
  /** What the script suggests while someone types. */
  suggest?: 'business' | 'service' | 'tModel' | 'category';
  /** The usual values. */
  choices?: string[];
}

export function TextField({ input, suggest, choices = [], ...field }: TextProps): VNode {
  const { value = '', name, id = name } = field;
  const list = choices.length > 0 ? `${id}-choices` : undefined;
  return (
    <Labelled field={field}>
      {/* An input would drop the line ends, and a textarea drops one at its start. */}
      {/[\r\n]/.test(value) ? (
        <textarea {...describe(field)} rows={3} value={value.replace(/^[\r\n]/, '\n$&')} />
      ) : (
        <input
          {...describe(field)}
          value={value}
          list={list}
          data-suggest={suggest}
          autocomplete={suggest && 'off'}
          {...input}
        />
      )}
      {list && (
        <datalist id={list}>
          {choices.map((choice) => (
            <option value={choice} />
          ))}
        </datalist>
      )}
    </Labelled>
  );
}

export type Option = [value: string, label: string];

export function SelectField({ options, ...field }: FieldProps & { options: Option[] }): VNode {
  return (
    <Labelled field={field}>
      <select {...describe(field)}>
        {options.map(([value, label]) => (
          <option value={value} selected={value === field.value}>
            {label}
          </option>
        ))}
      </select>
    </Labelled>
  );
}

export function Refusal({ error }: { error?: UddiError }): VNode | null {
  if (!error) return null;
  return (
    <p class="notice bad" role="alert">
      {error.message}
    </p>
  );
}
