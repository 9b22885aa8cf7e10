import { CANONICAL } from '../../model/canonical-tmodels.js';
import { search } from '../finding.js';
import { Glossary } from '../glossary.js';
import { PATH, taxonomyPath, withQuery } from '../paths.js';
import { getStored } from '../stored.js';
import { entityPage } from '../views/entity.js';
import { Hits } from '../views/hits.js';
import { ButtonLink, Card, Empty } from '../views/parts.js';
import { Overview } from '../views/published.js';
import type { Page, Visitor } from '../visitor.js';

const MOST_SHOWN = 10;

export async function tModelPage({ registry, key }: Visitor): Promise<Page> {
  const stored = await getStored(registry, 'tModel', key);
  const { tModelKey, overviewDoc, categoryBag, identifierBag } = stored.value;
  const [glossary, implementers] = await Promise.all([
    Glossary.of(registry, [], [...categoryBag, ...identifierBag]),
    search(registry, 'service', { tModelBag: [tModelKey], maxRows: MOST_SHOWN }),
  ]);
  const isTaxonomy = categoryBag.some((one) => one.tModelKey === CANONICAL.types && one.keyValue === 'categorization');
  const all = implementers.next && (
    <ButtonLink href={withQuery(PATH.service, { interface: tModelKey })} look="small">
      See all
    </ButtonLink>
  );
  const children = (
    <>
      {overviewDoc && (
        <Card title="Document">
          <div>
            <Overview doc={overviewDoc} />
          </div>
        </Card>
      )}
      {isTaxonomy && (
        <Card title="Taxonomy">
          <p>
            This tModel stands for a set of categories. <a href={taxonomyPath(tModelKey)}>Browse them</a>.
          </p>
        </Card>
      )}
      {(!isTaxonomy || implementers.hits.length > 0) && (
        <Card title="Implemented by" action={all}>
          {implementers.hits.length === 0 && <Empty>No binding implements this tModel.</Empty>}
          <Hits hits={implementers.hits} />
        </Card>
      )}
    </>
  );
  return entityPage({ stored, glossary, children });
}
