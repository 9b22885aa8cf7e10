/** Text that publishers wrote. */
import type { ComponentChildren, VNode } from 'preact';
import type { EntityRef, LocalText, OverviewDoc } from '../../model/entities.js';
import { entityPath } from '../paths.js';
import { Emblem } from './icons.js';

function isLinkable(address: string): boolean {
  return /^(https?:\/\/|mailto:)[^\s\p{C}]+$/iu.test(address) && URL.canParse(address);
}

/** Only an http, https or mailto address becomes a link. */
export function Address({ value, href = value }: { value: string; href?: string }): VNode {
  const text = <bdi class="address">{value}</bdi>;
  return isLinkable(href) ? (
    <a href={href} rel="noreferrer nofollow ugc">
      {text}
    </a>
  ) : (
    text
  );
}

/** Each in a paragraph. Languages are shown where there is a choice, or on request. */
export function Texts({ texts, tagged = texts.length > 1 }: { texts: LocalText[]; tagged?: boolean }): VNode {
  return (
    <>
      {texts.map(({ value, lang }) => (
        <p class="prose">
          <bdi lang={lang}>{value}</bdi>
          {tagged && lang && <span class="lang">{lang}</span>}
        </p>
      ))}
    </>
  );
}

export function Overview({ doc }: { doc: OverviewDoc }): VNode {
  return (
    <>
      {doc.overviewURL && <Address value={doc.overviewURL} />}
      <Texts texts={doc.descriptions} />
    </>
  );
}

export function EntityLink({ to, name }: { to: EntityRef; name: string }): VNode {
  return (
    <a href={entityPath(to)}>
      <bdi>{name}</bdi>
    </a>
  );
}

interface RowProps {
  to: EntityRef;
  name: string;
  /** Follows the name. */
  note?: ComponentChildren;
  description?: LocalText;
  children?: ComponentChildren;
}

/** An entity in a list of the class `rows`. */
export function EntityRow({ to, name, note, description, children }: RowProps): VNode {
  return (
    <li>
      <Emblem name={to.kind} />
      <div>
        <div class="row-title">
          <EntityLink to={to} name={name} />
          {note && <span class="note">{note}</span>}
        </div>
        {description && <Texts texts={[description]} />}
        {children}
      </div>
    </li>
  );
}
