/** An entity's versions, each with a way back to it. */
import type { VNode } from 'preact';
import { getHistory, MOST_WSDL_VERSIONS, type History } from '../../history/history.js';
import type { Subject } from '../../history/subject.js';
import { BEGINNING } from '../../history/target.js';
import { contractPath, hasContract } from '../../model/contracts.js';
import type { EntityKind } from '../../model/entities.js';
import { badRequest, quote } from '../../model/errors.js';
import { COLLECTIONS, parseVersion, type Version } from '../../model/history.js';
import { parseEitherKey } from '../keys.js';
import { firstName, KIND } from '../kinds.js';
import { entityPath, PATH, withQuery } from '../paths.js';
import { ContractChanges } from '../views/contract.js';
import { Differences } from '../views/differences.js';
import { ButtonLink, Card, Empty, Heading, Pager, Time, type Link } from '../views/parts.js';
import { textOf, type Member, type Page } from '../visitor.js';

const VERSIONS_PER_PAGE = 20;
const DEEDS = {
  created: 'Created',
  updated: 'Changed',
  deleted: 'Deleted',
  hidden: 'Hidden',
  transferred: 'Transferred',
};

export function versionIn(fields: URLSearchParams, name: string): number | undefined {
  const text = textOf(fields, name);
  const version = parseVersion(text);
  if (text !== '' && version === undefined) throw badRequest(`${quote(text)} is not the number of a version.`);
  return version;
}

export function titleOf({ kind, name }: Subject): string {
  return firstName(kind, [{ value: name }]);
}

export function trailOf(subject: Subject): Link[] {
  return [subject.exists ? [titleOf(subject), entityPath(subject)] : ['Recently deleted', PATH.deleted]];
}

function Restore({ subject, to }: { subject: Subject; to: number }): VNode {
  return (
    <ButtonLink href={withQuery(entityPath(subject, 'undo'), { to: String(to) })} look="small">
      {to === BEGINNING ? 'Restore that' : `Restore version ${to}`}
    </ButtonLink>
  );
}

function VersionCard({ subject, version, isLatest }: { subject: Subject; version: Version; isLatest: boolean }): VNode {
  const { action, time, user, route, call, unchanged } = version;
  const restorable = !isLatest && action !== 'deleted' && subject.owner !== null;
  return (
    <Card
      title={`Version ${version.version}: ${unchanged ? 'Saved' : DEEDS[action]}`}
      action={restorable && <Restore subject={subject} to={version.version} />}
    >
      <p class="note">
        <Time iso={time} /> · <bdi>{user}</bdi> · {route} · <code>{call}</code>
      </p>
      {unchanged && <p>It was saved again with no change.</p>}
      <Differences comparison={version} />
    </Card>
  );
}

function WsdlVersions({ subject, versions }: { subject: Subject; versions: History['wsdlVersions'] }): VNode | null {
  if (versions.length === 0 || !hasContract(subject)) return null;
  return (
    <Card title="Stored WSDL">
      {versions.map(({ version, time, user, changes }) => (
        <div class="difference">
          <p>
            <strong>
              {subject.exists ? (
                <a href={contractPath(subject, version)}>WSDL version {version}</a>
              ) : (
                `WSDL version ${version}`
              )}
            </strong>{' '}
            <span class="note">
              <Time iso={time} /> · <bdi>{user}</bdi>
            </span>
          </p>
          {changes.length > 0 && <ContractChanges changes={changes} />}
        </div>
      ))}
      {versions.length === MOST_WSDL_VERSIONS && subject.exists && (
        <p class="note">
          These are the newest {MOST_WSDL_VERSIONS}.{' '}
          <a href={`/api/v1/${COLLECTIONS[subject.kind]}/${subject.key}/wsdl`}>The JSON API lists them all.</a>
        </p>
      )}
      <p class="note">An undo leaves the WSDL as it is. To go back to a version, publish that one again.</p>
    </Card>
  );
}

export async function historyPage(member: Member, kind: EntityKind): Promise<Page> {
  const start = versionIn(member.query, 'from');
  const ref = { kind, key: parseEitherKey(kind, member.key) };
  const { subject, versions, wsdlVersions, next } = await getHistory(member, ref, VERSIONS_PER_PAGE, start);
  const path = entityPath(ref, 'history');
  const oldest = next === undefined ? versions.at(-1) : undefined;
  const title = `History of ${titleOf(subject)}`;
  const body = (
    <>
      <Heading title={title} icon={kind} trail={trailOf(subject)} lead="Only its owner and administrators see this.">
        {versions.length > 0 && subject.owner !== null && (
          <ButtonLink href={entityPath(ref, 'undo')} icon="undo" look="primary">
            Undo last change
          </ButtonLink>
        )}
      </Heading>
      <div class="stack">
        <WsdlVersions subject={subject} versions={wsdlVersions} />
        {versions.length === 0 && <Empty>No change to it is kept.</Empty>}
        {versions.map((version, index) => (
          <VersionCard subject={subject} version={version} isLatest={start === undefined && index === 0} />
        ))}
        {oldest && oldest.action !== 'created' && !oldest.erased && subject.owner !== null && (
          <Card title="Before that" action={<Restore subject={subject} to={BEGINNING} />}>
            <p class="note">Older changes are not kept, but what there was before version {oldest.version} is.</p>
          </Card>
        )}
        <Pager
          first={start === undefined ? undefined : path}
          next={next === undefined ? undefined : withQuery(path, { from: String(next) })}
        />
      </div>
    </>
  );
  return { title, section: KIND[kind].section, body };
}
