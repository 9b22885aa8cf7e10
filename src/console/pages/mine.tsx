/** What a publisher owns, and how much more they may publish. */
import type { VNode } from 'preact';
import { getAssertionStatusReport } from '../../publish/assertion-status.js';
import { enforcedQuotaOf, getQuotaUsage } from '../../publish/quota.js';
import { getRegisteredInfo } from '../../publish/registered-info.js';
import { businessHit, hitsOf, type Hit } from '../finding.js';
import { counted, KIND } from '../kinds.js';
import { offsetOf, PAGE_SIZE } from '../paging.js';
import { newEntityPath, PATH, withQuery } from '../paths.js';
import { Hits } from '../views/hits.js';
import { ButtonLink, Card, Columns, Empty, Heading, Pager } from '../views/parts.js';
import { QuotaMeters } from '../views/quota.js';
import type { Member, Page } from '../visitor.js';
import { awaitsMe } from './relationships.js';

export async function minePage(member: Member): Promise<Page> {
  const { registry, account } = member;
  const [{ businessInfos, tModelInfos }, { usage }, { assertionStatusItems }] = await Promise.all([
    getRegisteredInfo(member),
    getQuotaUsage(registry, account),
    getAssertionStatusReport(member, {}),
  ]);
  const startOf = (kind: string): number => offsetOf(member, kind);
  const pageOf = <T,>(kind: string, all: T[]): T[] => all.slice(startOf(kind), startOf(kind) + PAGE_SIZE);
  const tModels = await hitsOf(
    registry,
    pageOf('tModel', tModelInfos).map(({ tModelKey }) => ({ kind: 'tModel', key: tModelKey })),
  );
  const owned = (kind: 'business' | 'tModel', hits: Hit[], total: number, advice: string): VNode => {
    const end = startOf(kind) + PAGE_SIZE;
    const add = (
      <ButtonLink href={newEntityPath(kind)} icon="plus" look="small">
        New {kind}
      </ButtonLink>
    );
    return (
      <Card title={KIND[kind].heading} action={add}>
        {total === 0 && <Empty>{advice}</Empty>}
        <Hits hits={hits} />
        <Pager
          first={startOf(kind) > 0 ? PATH.mine : undefined}
          next={end < total ? withQuery(PATH.mine, { [kind]: String(end) }) : undefined}
        />
      </Card>
    );
  };
  const waiting = assertionStatusItems.filter(awaitsMe).length;
  const aside = (
    <Card title="Quota">
      <QuotaMeters quota={enforcedQuotaOf(member)} usage={usage} />
    </Card>
  );
  const body = (
    <>
      <Heading
        title="My entries"
        lead={
          <>
            Published as <bdi>{account.authorizedName}</bdi>
          </>
        }
      >
        <ButtonLink href={PATH.subscriptions}>Subscriptions</ButtonLink>
        <ButtonLink href={PATH.deleted} icon="history">
          Recently deleted
        </ButtonLink>
        <ButtonLink href={PATH.relationships} icon="link">
          Relationships
        </ButtonLink>
        <ButtonLink href={PATH.handOvers} icon="next">
          Hand-overs
        </ButtonLink>
        <ButtonLink href={PATH.wsdl} icon="upload" look="primary">
          Publish from WSDL
        </ButtonLink>
      </Heading>
      {waiting > 0 && (
        <p class="notice warn">
          Waiting for your answer: <a href={PATH.relationships}>{counted(waiting, 'proposed relationship')}</a>.
        </p>
      )}
      <Columns aside={aside}>
        {owned(
          'business',
          pageOf('business', businessInfos).map(businessHit),
          businessInfos.length,
          'Start with a business: the organisation or team that offers your services.',
        )}
        {owned(
          'tModel',
          tModels,
          tModelInfos.length,
          'A tModel stands for an interface, a specification or a taxonomy.',
        )}
      </Columns>
    </>
  );
  return { title: 'My entries', section: 'mine', body };
}
