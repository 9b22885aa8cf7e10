import { CANONICAL } from '../../model/canonical-tmodels.js';
import { isGenerator } from '../../model/v3-keys.js';
import { overviewDocsOf } from '../../model/v3-parts.js';
import { search } from '../finding.js';
import { partitionOf } from '../keys.js';
import { PATH, taxonomyPath, withQuery } from '../paths.js';
import { getStored } from '../stored.js';
import { contractCards } from '../views/contract.js';
import { entityPage, glossaryFor } from '../views/entity.js';
import { Hits } from '../views/hits.js';
import { ButtonLink, Card, Empty } from '../views/parts.js';
import { Documents } from '../views/published.js';
import type { Page, Visitor } from '../visitor.js';

const MOST_SHOWN = 10;

export async function tModelPage(visitor: Visitor): Promise<Page> {
  const { registry, key } = visitor;
  const stored = await getStored(registry, 'tModel', key);
  const { tModelKey, categoryBag } = stored.value;
  const docs = overviewDocsOf(stored.value);
  const [glossary, contract, implementers] = await Promise.all([
    glossaryFor(registry, stored),
    contractCards(visitor, { kind: 'tModel', key: tModelKey }),
    search(registry, 'service', { tModelBag: [tModelKey], maxRows: MOST_SHOWN }),
  ]);
  const isTaxonomy = categoryBag.some((one) => one.tModelKey === CANONICAL.types && one.keyValue === 'categorization');
  const name = glossary.key(tModelKey);
  const all = implementers.next && (
    <ButtonLink href={withQuery(PATH.service, { interface: tModelKey })} look="small">
      See all
    </ButtonLink>
  );
  const children = (
    <>
      {isGenerator(name) && (
        <Card title="Key generator">
          <p>
            Only the owner of this tModel may propose keys that start with <code>{partitionOf(name)}</code> and have one
            more part.
            {stored.stewardship.hidden && ' While it is deleted, nobody may.'}
          </p>
        </Card>
      )}
      {contract?.main}
      {docs.length > 0 && (
        <Card title={docs.length > 1 ? 'Documents' : 'Document'}>
          <Documents docs={docs} />
        </Card>
      )}
      {isTaxonomy && (
        <Card title="Taxonomy">
          <p>
            This tModel stands for a set of categories. <a href={taxonomyPath(tModelKey)}>Browse them</a>.
          </p>
        </Card>
      )}
      {(!(isTaxonomy || isGenerator(name)) || implementers.hits.length > 0) && (
        <Card title="Implemented by" action={all}>
          {implementers.hits.length === 0 && <Empty>No binding implements this tModel.</Empty>}
          <Hits hits={implementers.hits} />
        </Card>
      )}
    </>
  );
  return entityPage({ stored, glossary, aside: contract?.aside, children });
}
