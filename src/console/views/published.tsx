/** Text that publishers wrote. */
import type { ComponentChildren, VNode } from 'preact';
import type { EntityRef, LocalText, OverviewDoc } from '../../model/entities.js';
import { entityPath } from '../paths.js';
import { Emblem } from './icons.js';
import { SignedMark } from './signatures.js';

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

export function Documents({ docs }: { docs: OverviewDoc[] }): VNode {
  return (
    <ul class="documents">
      {docs.map(({ overviewURL, useType, descriptions }) => (
        <li>
          {overviewURL && <Address value={overviewURL} />} {useType && <bdi class="note">{useType}</bdi>}
          <Texts texts={descriptions} />
        </li>
      ))}
    </ul>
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
  signed?: boolean;
  description?: LocalText;
  children?: ComponentChildren;
}

/** An entity in a list of the class `rows`. */
export function EntityRow({ to, name, note, signed, description, children }: RowProps): VNode {
  return (
    <li>
      <Emblem name={to.kind} />
      <div>
        <div class="row-title">
          <EntityLink to={to} name={name} />
          {signed && <SignedMark />}
          {note && <span class="note">{note}</span>}
        </div>
        {description && <Texts texts={[description]} />}
        {children}
      </div>
    </li>
  );
}
