import { getTaxonomies, loadTaxonomy, removeTaxonomy } from '../../admin/taxonomies.js';
import { quote } from '../../model/errors.js';
import { parseKey } from '../../model/keys.js';
import type { Taxonomy } from '../../model/value-sets.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { keyNamed } from '../finding.js';
import { counted, figure } from '../kinds.js';
import { entityPath, PATH, taxonomyPath, withQuery } from '../paths.js';
import { Confirmation } from '../views/confirmation.js';
import { PostForm, TextField } from '../views/fields.js';
import { Badge, Card, Columns, Table } from '../views/parts.js';
import { textOf, type Member, type Page } from '../visitor.js';
import { changing, keptField, managePage, type Result } from './frame.js';

const MOST_STRANDED = 10;

const CHECKING: Record<Taxonomy['checking'], [words: string, tone?: 'good' | 'bad']> = {
  values: ['Against its list', 'good'],
  rule: ['By a rule', 'good'],
  external: ['By a service', 'good'],
  unchecked: ['Unchecked'],
  unvalidatable: ['Refused', 'bad'],
};

export async function valueSetsPage(member: Member, result?: Result): Promise<Page> {
  const { taxonomies } = await getTaxonomies(member);
  const removing = taxonomies.find(({ tModelKey }) => tModelKey === member.query.get('remove'));
  if (removing && !result) {
    const body = (
      <Confirmation what="list" name={removing.name} back={PATH.valueSets}>
        Its {counted(removing.size, 'value')} will go. The tModel, and whatever is categorised with it, stays.
      </Confirmation>
    );
    return { title: 'Delete a list', section: 'manage', body };
  }
  const rows = taxonomies.map(({ tModelKey, name, size, checking }) => [
    <div>
      <a href={size > 0 ? taxonomyPath(tModelKey) : entityPath({ kind: 'tModel', key: tModelKey })}>
        <bdi>{name}</bdi>
      </a>
    </div>,
    size > 0 ? figure(size) : <span class="note">None</span>,
    <Badge tone={CHECKING[checking][1]}>{CHECKING[checking][0]}</Badge>,
    size > 0 && (
      <a href={withQuery(PATH.valueSets, { remove: tModelKey })} aria-label={`Delete the list of ${name}`}>
        Delete
      </a>
    ),
  ]);
  const loading = (
    <Card title="Load a list of values">
      <PostForm class="stack" action={PATH.valueSets} enctype="multipart/form-data">
        <TextField
          {...keptField(member, result, 'tModel')}
          label="tModel"
          hint="Its name or key. The list replaces any that it has."
          suggest="tModel"
          input={{ required: true }}
        />
        <TextField
          name="file"
          label="File"
          hint="A line for each value: value|description|parent. Without a file, the list that ships with the registry is loaded."
          input={{ type: 'file' }}
        />
        <button class="button primary">Load</button>
      </PostForm>
    </Card>
  );
  const content = (
    <Columns aside={loading}>
      <Card title="Value sets">
        <Table columns={['tModel', 'Values', 'Checking', '']} rows={rows} />
      </Card>
    </Columns>
  );
  return managePage('Value sets', result, content);
}

async function load(member: Member): Promise<Done> {
  const tModelKey = await keyNamed(member.registry, 'tModel', textOf(member.form, 'tModel'));
  const { summary, warnings, stranded, strandedCount } = await loadTaxonomy(member, {
    tModelKey,
    file: member.files[0]?.bytes,
  });
  const uses = stranded
    .slice(0, MOST_STRANDED)
    .map(({ kind, name, keyValue }) => `The ${kind} ${quote(name)} uses ${quote(keyValue)}, which the list lacks.`);
  const more = strandedCount > MOST_STRANDED ? [`There are ${figure(strandedCount)} such uses in all.`] : [];
  return { summary, warnings: [...warnings, ...uses, ...more] };
}

export const changeValueSet = changing((member) => {
  const removing = member.query.get('remove');
  return removing === null ? load(member) : removeTaxonomy(member, { tModelKey: parseKey('tModel', removing) });
}, valueSetsPage);
