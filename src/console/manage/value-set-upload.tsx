/** The form that loads a list. A process keeps no state, so a previewed file travels back in the form. */
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { VNode } from 'preact';
import { badRequest } from '../../model/errors.js';
import { cut } from '../../model/text.js';
import { factsOf, type Column, type ColumnChoices } from '../../model/value-sets.js';
import type { TaxonomyLoaded } from '../../wire/admin/taxonomies.js';
import { figure } from '../kinds.js';
import { PATH } from '../paths.js';
import { LARGEST_FORM, type Upload } from '../posted.js';
import { Hidden, PostForm, SelectField, TextField, type Option } from '../views/fields.js';
import { Card, Facts, Table } from '../views/parts.js';
import { textOf, type Member } from '../visitor.js';
import { keptField, type Result } from './frame.js';

/** Half of a form, so that another file can be sent beside it. */
const LARGEST_KEPT = LARGEST_FORM / 2;

const CHOICES = [
  ['valueColumn', 'Value column'],
  ['descriptionColumn', 'Description column'],
  ['parentColumn', 'Parent column'],
] as const;

interface Sent {
  file?: Upload;
  choices: ColumnChoices;
}

/** A file that was previewed or refused, and is not loaded yet. */
interface Pending {
  fileName?: string;
  /** The file, unless it is too large to keep. */
  packed?: string;
  choices: ColumnChoices;
  columns: Column[];
}

export interface UploadState {
  loaded?: TaxonomyLoaded;
  pending?: Pending;
}

async function keptFile(form: URLSearchParams): Promise<Upload | undefined> {
  const name = textOf(form, 'fileName');
  if (name === '') return undefined;
  const packed = Buffer.from(textOf(form, 'packed'), 'base64');
  const bytes = await promisify(gunzip)(packed, { maxOutputLength: LARGEST_FORM }).catch(() => undefined);
  if (!bytes?.length) throw badRequest(`Choose the file ${name} again.`);
  return { name, bytes };
}

export async function sentBy({ form, files: [fresh] }: Member): Promise<Sent> {
  // The columns that were chosen in one file mean nothing in another.
  const isAnother = fresh && form.has('fileName') && fresh.name !== textOf(form, 'fileName');
  const choices: ColumnChoices = {};
  for (const [name] of isAnother ? [] : CHOICES) choices[name] = textOf(form, name) || undefined;
  return { file: fresh ?? (await keptFile(form)), choices };
}

export async function pendingOf({ file, choices }: Sent, columns: Column[]): Promise<Pending> {
  const packed = file && (await promisify(gzip)(file.bytes)).toString('base64');
  return {
    fileName: file?.name,
    packed: packed && packed.length <= LARGEST_KEPT ? packed : undefined,
    choices,
    columns,
  };
}

function optionOf({ number, name, example }: Column, all: Column[]): Option {
  // A name also says that its row is the header, but a long one has been cut.
  const isUsable = name !== '' && name.length < 50 && all.filter((other) => other.name === name).length === 1;
  return [isUsable ? name : String(number), `${name || `Column ${number}`}${example && ` (${cut(example, 24)})`}`];
}

function ColumnFields({ columns, choices }: Pending): VNode {
  const options = columns.map((column) => optionOf(column, columns));
  const none: Option[] = [['none', 'None']];
  return (
    <>
      {CHOICES.map(([name, label]) => (
        <SelectField
          name={name}
          label={label}
          value={choices[name]}
          options={[['', 'Work it out'], ...(name === 'valueColumn' ? [] : none), ...options]}
        />
      ))}
    </>
  );
}

function fileHint(pending?: Pending): string {
  if (!pending?.fileName) {
    return 'CSV, other separated text, or an .xlsx workbook. Without a file, the list that ships with the registry is loaded.';
  }
  return pending.packed
    ? `${pending.fileName} is used, unless you choose another.`
    : `${pending.fileName} is too large to keep between pages, so choose it again.`;
}

export function UploadForm({
  member,
  result,
  upload,
}: {
  member: Member;
  result: Result;
  upload?: UploadState;
}): VNode {
  const pending = upload?.pending;
  return (
    <Card title="Load a list of values">
      <PostForm class="stack" action={PATH.valueSets} enctype="multipart/form-data">
        <TextField
          {...keptField(member, result, 'tModel', pending && textOf(member.form, 'tModel'))}
          label="tModel"
          hint="Its name or key. The list replaces any that it has."
          suggest="tModel"
          input={{ required: true }}
        />
        <TextField name="file" label="File" hint={fileHint(pending)} input={{ type: 'file' }} />
        <Hidden fields={{ fileName: pending?.fileName, packed: pending?.packed }} />
        {pending && pending.columns.length > 0 && <ColumnFields {...pending} />}
        <div class="actions">
          <button class="button" name="preview" value="yes">
            Preview
          </button>
          <button class="button primary">Load</button>
        </div>
      </PostForm>
    </Card>
  );
}

export function HowRead({ loaded: { reading, firstValues, size } }: { loaded: TaxonomyLoaded }): VNode | null {
  if (!reading) return null;
  const rows = firstValues.map(({ value, description, parent }) =>
    [value, description, parent].map((text) => <bdi>{text}</bdi>),
  );
  return (
    <Card title="How the file was read">
      <Facts facts={factsOf(reading)} />
      <Table columns={['Value', 'Description', 'Parent']} rows={rows} />
      {size > rows.length && <p class="note">And {figure(size - rows.length)} more.</p>}
    </Card>
  );
}
