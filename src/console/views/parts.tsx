/** The building blocks of pages. */
import type { ComponentChildren, VNode } from 'preact';
import { Emblem, Icon, type IconName } from './icons.js';

interface Parent {
  children?: ComponentChildren;
}

export type Link = [label: string, href: string];

export function Breadcrumbs({ trail }: { trail: Link[] }): VNode | null {
  if (trail.length === 0) return null;
  return (
    <nav class="trail" aria-label="Breadcrumbs">
      {trail.map(([label, href]) => (
        <a href={href}>
          <bdi>{label}</bdi>
        </a>
      ))}
    </nav>
  );
}

interface HeadingProps extends Parent {
  title: string;
  trail?: Link[];
  icon?: IconName;
  /** Stands beside the title. */
  mark?: ComponentChildren;
  lead?: ComponentChildren;
}

/** The top of a page. Its children are the page's actions. */
export function Heading({ title, trail = [], icon, mark, lead, children }: HeadingProps): VNode {
  return (
    <div class="heading">
      <Breadcrumbs trail={trail} />
      <div class="title">
        {icon && <Emblem name={icon} />}
        <div>
          <div class="marked">
            <h1>
              <bdi>{title}</bdi>
            </h1>
            {mark}
          </div>
          {lead && <div class="lead">{lead}</div>}
        </div>
      </div>
      {children && <div class="actions">{children}</div>}
    </div>
  );
}

export function Card({ title, action, children }: Parent & { title: string; action?: ComponentChildren }): VNode {
  return (
    <section class="card">
      <div class="card-head">
        <h2>{title}</h2>
        {action}
      </div>
      {children}
    </section>
  );
}

export function Columns({ aside, children }: Parent & { aside: ComponentChildren }): VNode {
  return (
    <div class="columns">
      <div class="stack">{children}</div>
      <div class="stack">{aside}</div>
    </div>
  );
}

interface ButtonLinkProps extends Parent {
  href: string;
  icon?: IconName;
  look?: 'primary' | 'danger' | 'small';
}

export function ButtonLink({ href, icon, look, children }: ButtonLinkProps): VNode {
  return (
    <a class={`button ${look ?? ''}`} href={href}>
      {icon && <Icon name={icon} />}
      {children}
    </a>
  );
}

export function Tabs({ label, links, current }: { label: string; links: Link[]; current: string }): VNode {
  return (
    <nav class="tabs" aria-label={label}>
      {links.map(([text, href]) => (
        <a href={href} aria-current={text === current ? 'page' : undefined}>
          {text}
        </a>
      ))}
    </nav>
  );
}

export function Empty({ children }: Parent): VNode {
  return <p class="empty">{children}</p>;
}

export function Badge({ tone, children }: Parent & { tone?: 'good' | 'warn' | 'bad' }): VNode {
  return <span class={`badge ${tone ?? ''}`}>{children}</span>;
}

export type Fact = [term: string, detail: ComponentChildren];

/** Facts without a detail are left out. */
export function Facts({ facts }: { facts: Fact[] }): VNode {
  return (
    <dl class="facts">
      {facts.map(
        ([term, detail]) =>
          detail && (
            <div>
              <dt>{term}</dt>
              <dd>{detail}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** On a narrow screen each row becomes a block, whose cells carry their column's name. */
export function Table({ columns, rows }: { columns: string[]; rows: ComponentChildren[][] }): VNode {
  return (
    <table>
      <thead>
        <tr>
          {columns.map((column) => (
            <th scope="col">{column || <span class="unseen">Actions</span>}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells) => (
          <tr>
            {cells.map((cell, index) => (
              <td data-label={columns[index] || undefined}>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Pager({ first, next }: { first?: string; next?: string }): VNode | null {
  if (!first && !next) return null;
  return (
    <nav class="pager" aria-label="Pages">
      {first && <ButtonLink href={first}>First page</ButtonLink>}
      {next && (
        <a class="button" rel="next" href={next}>
          Next page
          <Icon name="next" />
        </a>
      )}
    </nav>
  );
}

/** The script reveals the button. */
export function Copyable({ text, children }: Parent & { text: string }): VNode {
  return (
    <span class="copyable">
      <code>{children ?? text}</code>
      <button type="button" class="bare" data-copy={text} aria-label={`Copy ${text}`} hidden>
        <Icon name="copy" />
      </button>
    </span>
  );
}

export function Time({ iso }: { iso: string }): VNode {
  return <time dateTime={iso}>{`${new Date(iso).toISOString().slice(0, 19).replace('T', ' ')} UTC`}</time>;
}
