/** An entity's operations, and the versions of its WSDL. */
import type { VNode } from 'preact';
import {
  getContractVersions,
  getOperations,
  type ListedOperation,
  type StoredVersion,
} from '../../catalogue/contracts/read.js';
import { contractPath, MAIN_FILE, VERDICT_WORDS } from '../../model/contracts.js';
import type { ContractChange, ContractRef, MessageField, Verdict } from '../../model/contracts.js';
import { parseVersion } from '../../model/history.js';
import { counted } from '../kinds.js';
import { entityPath, withQuery } from '../paths.js';
import { textOf, type Visitor } from '../visitor.js';
import { Icon } from './icons.js';
import { Badge, ButtonLink, Card, Copyable, Empty, Facts, Pager, Time } from './parts.js';
import { EntityLink } from './published.js';

const OPERATIONS_PER_PAGE = 50;
const MOST_VERSIONS = 5;
const TONES: Record<Verdict, 'bad' | 'warn' | 'good'> = { breaking: 'bad', unknown: 'warn', compatible: 'good' };

function VerdictBadge({ verdict }: { verdict: Verdict }): VNode {
  return <Badge tone={TONES[verdict]}>{VERDICT_WORDS[verdict]}</Badge>;
}

export function ContractChanges({ changes }: { changes: ContractChange[] }): VNode {
  return (
    <ul class="verdicts">
      {changes.map(({ verdict, message }) => (
        <li>
          <VerdictBadge verdict={verdict} />
          <bdi>{message}</bdi>
        </li>
      ))}
    </ul>
  );
}

/** The fields from `start` on that are at its depth, each with those inside it. */
function FieldTree({ fields, start = 0 }: { fields: MessageField[]; start?: number }): VNode {
  const depth = fields[start]?.depth ?? 0;
  const end = fields.findIndex((field, index) => index > start && field.depth < depth);
  return (
    <ul class="message-fields">
      {fields.slice(start, end < 0 ? undefined : end).map(
        (field, index) =>
          field.depth === depth && (
            <li>
              <code>{field.name}</code>{' '}
              <bdi class="note">
                {[field.type, !field.required && 'optional', field.repeated && 'repeated', field.rule]
                  .filter(Boolean)
                  .join(' · ')}
              </bdi>
              {field.documentation && (
                <p class="note">
                  <bdi>{field.documentation}</bdi>
                </p>
              )}
              {(fields[start + index + 1]?.depth ?? 0) > depth && (
                <FieldTree fields={fields} start={start + index + 1} />
              )}
            </li>
          ),
      )}
    </ul>
  );
}

function Snippet({ title, of, text }: { title: string; of: string; text: string }): VNode {
  return (
    <div class="snippet">
      <h3>
        {title}
        <button
          type="button"
          class="bare"
          data-copy={text}
          aria-label={`Copy the ${title.toLowerCase()} of ${of}`}
          hidden
        >
          <Icon name="copy" />
        </button>
      </h3>
      <pre class="code" tabindex={0}>
        {text}
      </pre>
    </div>
  );
}

function Operation({ operation, open }: { operation: ListedOperation; open: boolean }): VNode {
  const { name, documentation, input, output, faults, sample, notes } = operation;
  const messages = [
    ['Request', input],
    ['Reply', output],
  ] as const;
  return (
    <details class="operation" open={open}>
      <summary>
        <bdi class="operation-name">{name}</bdi> {documentation && <bdi class="note">{documentation}</bdi>}
      </summary>
      <div class="messages">
        {messages.map(([title, fields]) => (
          <div>
            <h3>{title}</h3>
            {fields.length > 0 ? <FieldTree fields={fields} /> : <p class="note">No fields.</p>}
          </div>
        ))}
      </div>
      {faults.length > 0 && (
        <p class="note">
          Faults: <bdi>{faults.join(', ')}</bdi>
        </p>
      )}
      {sample && <Snippet title="Sample envelope" of={name} text={sample.envelope} />}
      {sample?.curl && <Snippet title="Curl line" of={name} text={sample.curl} />}
      {notes.map((note) => (
        <p class="note">{note}</p>
      ))}
    </details>
  );
}

function Versions({ of, versions }: { of: ContractRef; versions: StoredVersion[] }): VNode {
  return (
    <ul class="wsdl-versions">
      {versions.map(({ version, time, changes: [gravest] }) => (
        <li>
          <a href={contractPath(of, version)}>Version {version}</a>
          {gravest && <VerdictBadge verdict={gravest.verdict} />}
          <span class="note">
            <Time iso={time} />
          </span>
        </li>
      ))}
    </ul>
  );
}

/** The cards for the page of a service or tModel. Undefined if this node keeps no WSDL for it. */
export async function contractCards(
  { registry, query, origin }: Visitor,
  ref: ContractRef,
): Promise<{ main: VNode; aside: VNode } | undefined> {
  const skipped = parseVersion(textOf(query, 'operations')) ?? 0;
  const {
    heads: [head],
    operations,
    hasMore,
  } = await getOperations(registry, ref, skipped, OPERATIONS_PER_PAGE);
  if (!head) return undefined;
  const versions = await getContractVersions(registry, head, MOST_VERSIONS);
  const imports = head.names.filter((name) => name !== MAIN_FILE);
  const changes = versions[0]?.changes ?? [];
  const link = (
    <ButtonLink href={contractPath(head)} icon="code" look="small">
      WSDL
    </ButtonLink>
  );
  const main = (
    <Card title="Operations" action={link}>
      {head.outdated && (
        <p class="notice warn">
          These may be out of date. They are from version {head.version}, and a WSDL has since been published without
          being stored.
        </p>
      )}
      {operations.length === 0 && <Empty>The WSDL lists no operation here.</Empty>}
      <div>
        {operations.map((operation) => (
          <Operation operation={operation} open={operations.length === 1} />
        ))}
      </div>
      <Pager
        first={skipped > 0 ? entityPath(ref) : undefined}
        next={hasMore ? withQuery(entityPath(ref), { operations: String(skipped + OPERATIONS_PER_PAGE) }) : undefined}
      />
    </Card>
  );
  const aside = (
    <Card title="Stored WSDL">
      <Facts
        facts={[
          ['Of the interface', head.kind !== ref.kind && <EntityLink to={head} name={head.definition.name} />],
          ['Address', <Copyable text={origin + contractPath(head)} />],
          [
            'Imports',
            imports.length > 0 &&
              imports.map((name) => (
                <p>
                  <a href={contractPath(head, undefined, name)}>{name}</a>
                </p>
              )),
          ],
          ['Versions', <Versions of={head} versions={versions} />],
        ]}
      />
      {changes.length > 0 && (
        <details>
          <summary>
            {counted(changes.length, 'change')} in version {head.version}
          </summary>
          <ContractChanges changes={changes} />
        </details>
      )}
    </Card>
  );
  return { main, aside };
}
