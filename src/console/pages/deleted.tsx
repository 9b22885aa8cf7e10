import { getRecentlyDeleted } from '../../history/history.js';
import { isAdministrator } from '../../model/accounts.js';
import { firstName, KIND } from '../kinds.js';
import { entityPath, PATH } from '../paths.js';
import { ButtonLink, Card, Empty, Heading, Table, Time } from '../views/parts.js';
import type { Member, Page } from '../visitor.js';

export async function deletedPage(member: Member): Promise<Page> {
  const deleted = await getRecentlyDeleted(member);
  const rows = deleted.map((one) => [
    <a href={entityPath(one, 'history')}>
      <bdi>{firstName(one.kind, [{ value: one.name }])}</bdi>
    </a>,
    KIND[one.kind].title,
    <Time iso={one.time} />,
    <bdi>{one.user}</bdi>,
    <ButtonLink href={entityPath(one, 'undo')} look="small">
      Restore
    </ButtonLink>,
  ]);
  const title = 'Recently deleted';
  const body = (
    <>
      <Heading
        title={title}
        trail={[['My entries', PATH.mine]]}
        lead="Each comes back under its old key, with all that was in it."
      />
      <Card title={isAdministrator(member.account) ? "Every publisher's" : 'Yours'}>
        {rows.length === 0 ? (
          <Empty>Nothing that was deleted is kept.</Empty>
        ) : (
          <Table columns={['Name', 'Kind', 'Deleted', 'By', '']} rows={rows} />
        )}
      </Card>
    </>
  );
  return { title, section: 'mine', body };
}
