/** What the administrators' pages share. */
import type { ComponentChildren } from 'preact';
import { UddiError } from '../../model/errors.js';
import type { Done } from '../../wire/admin/vocabulary.js';
import { PATH } from '../paths.js';
import { Refusal, type FieldProps } from '../views/fields.js';
import { Heading, Tabs, type Link } from '../views/parts.js';
import { attempt, textOf, type Handler, type Member, type Page } from '../visitor.js';

const TABS = {
  Properties: PATH.properties,
  Users: PATH.users,
  'Quota groups': PATH.quotas,
  'Value sets': PATH.valueSets,
  'Audit trail': PATH.audit,
  Replication: PATH.replication,
};

/** How the change that was just asked for went. */
export type Result = Done | UddiError | undefined;

export function managePage(tab: keyof typeof TABS, result: Result, content: ComponentChildren): Page {
  const links: Link[] = Object.entries(TABS);
  const body = (
    <>
      <Heading title="Administration" />
      <Tabs label="Administration" links={links} current={tab} />
      {result instanceof UddiError ? (
        <Refusal error={result} />
      ) : (
        result && (
          <div class={result.warnings.length > 0 ? 'notice warn' : 'notice good'} role="status">
            {[result.summary, ...result.warnings].map((sentence) => (
              <p>{sentence}</p>
            ))}
          </div>
        )
      )}
      {content}
    </>
  );
  const status = result instanceof UddiError ? (result.details.serverFault ? 500 : 400) : 200;
  return { title: tab, section: 'manage', body, status };
}

/** Makes a change, and shows the page as it then is. */
export function changing(
  change: (member: Member) => Promise<Done>,
  page: (member: Member, result?: Result) => Page | Promise<Page>,
): Handler<Member> {
  return async (member) => page(member, await attempt(() => change(member)));
}

/** A field that keeps what was typed when the change was refused, and is marked if it was the cause. */
export function keptField(member: Member, result: Result, name: string, otherwise = ''): Omit<FieldProps, 'label'> {
  if (!(result instanceof UddiError) || !member.form.has(name)) return { name, value: otherwise };
  const value = textOf(member.form, name);
  return { name, value, problem: value === result.details.subject ? result.message : undefined };
}
