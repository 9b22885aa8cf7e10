import type { VNode } from 'preact';
import { PATH } from '../paths.js';
import { Icon } from './icons.js';

const LABEL = 'Search by any word, category or key';

export function SearchBox(): VNode {
  return (
    <form class="search-box" role="search" action={PATH.search}>
      <Icon name="search" />
      <input type="search" name="q" aria-label={LABEL} placeholder={LABEL} />
      <button class="button primary">Search</button>
    </form>
  );
}

/** The same, for the header. */
export function SmallSearchBox({ text }: { text?: string }): VNode {
  return (
    <form class="quick-search" role="search" aria-label="Whole registry" action={PATH.search}>
      <Icon name="search" />
      <input type="search" name="q" value={text} aria-label="Search" placeholder="Search" />
    </form>
  );
}
