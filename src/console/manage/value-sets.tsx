import type { VNode } from 'preact';
import { getTaxonomies, loadTaxonomy, removeTaxonomy } from '../../admin/taxonomies.js';
import { badRequest, quote, UddiError } from '../../model/errors.js';
import { tryEitherKey } from '../../model/v3-keys.js';
import { parseEitherKey } from '../keys.js';
import { howChecked, type Taxonomy } from '../../model/value-sets.js';
import { ColumnDoubt } from '../../taxonomy/file/doubt.js';
import type { TaxonomyLoaded } from '../../wire/admin/taxonomies.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { keyNamed } from '../finding.js';
import { counted, figure } from '../kinds.js';
import { entityPath, PATH, taxonomyPath, withQuery } from '../paths.js';
import { Confirmation } from '../views/confirmation.js';
import { Badge, Card, Columns, Table } from '../views/parts.js';
import { attempt, textOf, type Handler, type Member, type Page } from '../visitor.js';
import { changing, managePage, type Result } from './frame.js';
import { HowRead, pendingOf, sentBy, UploadForm, type UploadState } from './value-set-upload.js';

const MOST_STRANDED = 10;

function CheckingBadge({ taxonomy }: { taxonomy: Taxonomy }): VNode {
  const { checking, complete } = taxonomy;
  const tones = {
    values: complete ? 'good' : 'warn',
    rule: 'good',
    external: 'good',
    unchecked: undefined,
    unvalidatable: 'bad',
  } as const;
  return <Badge tone={tones[checking]}>{howChecked(taxonomy).replace(/^./, (first) => first.toUpperCase())}</Badge>;
}

export async function valueSetsPage(member: Member, result?: Result, upload?: UploadState): Promise<Page> {
  const { taxonomies } = await getTaxonomies(member);
  const removing = taxonomies.find(
    ({ tModelKey }) => tModelKey === tryEitherKey('tModel', member.query.get('remove') ?? ''),
  );
  if (removing && !result) {
    const body = (
      <Confirmation what="list" name={removing.name} back={PATH.valueSets}>
        Its {counted(removing.size, 'value')} will go. The tModel, and whatever is categorised with it, stays.
      </Confirmation>
    );
    return { title: 'Delete a list', section: 'manage', body };
  }
  const rows = taxonomies.map((taxonomy) => {
    const { tModelKey, name, size } = taxonomy;
    return [
      <div>
        <a href={size > 0 ? taxonomyPath(tModelKey) : entityPath({ kind: 'tModel', key: tModelKey })}>
          <bdi>{name}</bdi>
        </a>
      </div>,
      size > 0 ? figure(size) : <span class="note">None</span>,
      <CheckingBadge taxonomy={taxonomy} />,
      size > 0 && (
        <a href={withQuery(PATH.valueSets, { remove: tModelKey })} aria-label={`Delete the list of ${name}`}>
          Delete
        </a>
      ),
    ];
  });
  const content = (
    <Columns aside={<UploadForm member={member} result={result} upload={upload} />}>
      {upload?.loaded && <HowRead loaded={upload.loaded} />}
      <Card title="Value sets">
        <Table columns={['tModel', 'Values', 'Checking', '']} rows={rows} />
      </Card>
    </Columns>
  );
  return managePage('Value sets', result, content);
}

function outcomeOf({ summary, warnings, stranded, strandedCount }: TaxonomyLoaded): Done {
  const uses = stranded
    .slice(0, MOST_STRANDED)
    .map(({ kind, name, keyValue }) => `The ${kind} ${quote(name)} uses ${quote(keyValue)}, which the list lacks.`);
  const more = strandedCount > MOST_STRANDED ? [`There are ${figure(strandedCount)} such uses in all.`] : [];
  return { summary, warnings: [...warnings, ...uses, ...more] };
}

async function load(member: Member): Promise<Page> {
  const sent = await attempt(() => sentBy(member));
  if (sent instanceof UddiError) return valueSetsPage(member, sent);
  const dryRun = member.form.has('preview');
  const loaded = await attempt(async () => {
    const tModelKey = await keyNamed(member.registry, 'tModel', textOf(member.form, 'tModel'));
    return loadTaxonomy(member, { tModelKey, file: sent.file?.bytes, dryRun, ...sent.choices });
  });
  if (loaded instanceof UddiError) {
    // The form offers the columns, so the refusal need not list them and the flags.
    const [refusal, columns] =
      loaded instanceof ColumnDoubt ? [badRequest(loaded.reason), loaded.columns] : [loaded, []];
    return valueSetsPage(member, refusal, { pending: await pendingOf(sent, columns) });
  }
  const pending = dryRun ? await pendingOf(sent, loaded.reading?.columns ?? []) : undefined;
  return valueSetsPage(member, outcomeOf(loaded), { loaded, pending });
}

const remove = changing(
  (member) => removeTaxonomy(member, { tModelKey: parseEitherKey('tModel', member.query.get('remove') ?? '') }),
  valueSetsPage,
);

export const changeValueSet: Handler<Member> = (member) => (member.query.has('remove') ? remove(member) : load(member));
