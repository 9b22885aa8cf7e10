import type { ComponentChildren, VNode } from 'preact';
import { setProperty } from '../../admin/properties.js';
import { badRequest, quote, UddiError } from '../../model/errors.js';
import { isPropertyName, PROPERTIES, PROPERTY_NAMES, type PropertyName } from '../../model/properties.js';
import type { ValueType } from '../../model/value-types.js';
import { Hidden, PostForm, SelectField, TextField, type Option } from '../views/fields.js';
import { Badge, Card } from '../views/parts.js';
import { textOf, type Member, type Page } from '../visitor.js';
import { changing, managePage, type Result } from './frame.js';

/** A property belongs to the first group that matches it. */
const GROUPS: [title: string, names: RegExp][] = [
  ['General', /^(operator|business|default|schema|quota)/],
  ['Validation', /validation/i],
  ['Database', /^db\./],
  ['Replication', /./],
];

/** The values of a type that has only a few, and names them all. */
function optionsOf(type: ValueType<unknown>): Option[] | undefined {
  const words = type.allowed.split(/, | or /);
  const named = words.every((word) => !word.includes(' ') && type.parse(word) !== undefined);
  return named ? words.map((word) => [word, word]) : undefined;
}

function withCode(text: string): ComponentChildren {
  return text.split('`').map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part));
}

function Property({ name, member, result }: { name: PropertyName; member: Member; result: Result }): VNode {
  const { type, initial, effect } = PROPERTIES[name];
  const options = optionsOf(type);
  const stored = member.registry.node.properties.text(name);
  const outcome = member.form.get('name') === name ? result : undefined;
  const refusal = outcome instanceof UddiError ? outcome : undefined;
  const field = {
    name: 'value',
    id: `value-${name}`,
    label: name,
    value: refusal ? textOf(member.form, 'value') : stored,
    problem: refusal?.message,
  };
  return (
    <PostForm class="property" id={name} action={`#${name}`}>
      <Hidden fields={{ name, was: stored }} />
      <div>
        <strong>{name}</strong> {initial !== '' && stored !== initial && <Badge>Changed</Badge>}{' '}
        {outcome && !refusal && <Badge tone="good">Saved</Badge>}
        <p class="note">{withCode(effect)}</p>
        {!(outcome instanceof UddiError) && outcome?.warnings.map((warning) => <p class="notice warn">{warning}</p>)}
      </div>
      {options ? (
        <SelectField {...field} options={options} />
      ) : (
        <TextField {...field} input={{ title: `It takes ${type.allowed}.` }} />
      )}
      <button class="button" aria-label={`Save ${name}`}>
        Save
      </button>
    </PostForm>
  );
}

export function propertiesPage(member: Member, result?: Result): Page {
  const groupOf = (name: string): string | undefined => GROUPS.find(([, names]) => names.test(name))?.[0];
  const content = (
    <div class="stack">
      {GROUPS.map(([title]) => (
        <Card title={title}>
          <div>
            {PROPERTY_NAMES.filter((name) => groupOf(name) === title).map((name) => (
              <Property name={name} member={member} result={result} />
            ))}
          </div>
        </Card>
      ))}
    </div>
  );
  return managePage('Properties', result, content);
}

export const changeProperty = changing((member) => {
  const [name, value] = [textOf(member.form, 'name'), textOf(member.form, 'value')];
  const stored = isPropertyName(name) ? member.registry.node.properties.text(name) : value;
  if (stored !== value && stored !== member.form.get('was')) {
    throw badRequest(
      `${name} was changed to ${quote(stored)} after you opened this page. Save again to overwrite that.`,
    );
  }
  return setProperty(member, { property: { name, value } });
}, propertiesPage);
