/** Decides whom an imported business or tModel belongs to. */
import type { Account } from '../../model/accounts.js';
import { badRequest, quote } from '../../model/errors.js';
import type { Waiting } from '../../wire/admin/import.js';
import { checkName } from '../administer.js';
import type { Notes } from './notes.js';

export type Owner = Pick<Account, 'name' | 'authorizedName'>;

const MOST_LISTED = 10_000;

export class Owners {
  private readonly byName: Map<string, Owner>;
  private readonly byAuthorizedName = new Map<string, Owner[]>();
  private readonly waiting = new Map<string, number>();

  /** With `keep`, an entity that the mapping passes over goes to its earlier owner, or the user of its authorizedName. */
  constructor(
    accounts: Account[],
    private readonly notes: Notes,
    private readonly keep: boolean,
  ) {
    this.byName = new Map(accounts.map(({ name, authorizedName }) => [name, { name, authorizedName }]));
    for (const owner of this.byName.values()) {
      this.byAuthorizedName.set(owner.authorizedName, [
        ...(this.byAuthorizedName.get(owner.authorizedName) ?? []),
        owner,
      ]);
    }
  }

  /** Undefined if nothing says. `stated` is the authorizedName in the entity itself, which only v2 and v1 have. */
  of(key: string, stated: string | undefined): Owner | undefined {
    const authorizedName = stated || this.notes.authorizedNameOf(key);
    const earlier = this.notes.earlierOwnerOf(key);
    const names = [earlier, authorizedName].filter((name) => name !== undefined);
    const mapped = this.notes.userFor(key, names) ?? (this.keep ? earlier : undefined);
    if (mapped !== undefined) return this.named(mapped);
    if (!this.keep || authorizedName === undefined) return undefined;
    checkName('authorizedName', authorizedName);
    const showing = this.byAuthorizedName.get(authorizedName) ?? [];
    if (showing.length > 1 && !showing.some(({ name }) => name === authorizedName)) {
      const users = showing.slice(0, 2).map(({ name }) => name);
      throw badRequest(
        `Both ${users.join(' and ')} have the authorizedName ${quote(authorizedName)}; -owners says which is meant.`,
      );
    }
    return (showing.length === 1 ? showing[0] : undefined) ?? this.named(authorizedName);
  }

  /** An entity is here, and this owner's. */
  count({ name }: Owner): void {
    if (this.byName.has(name) || (this.waiting.size === MOST_LISTED && !this.waiting.has(name))) return;
    this.waiting.set(name, (this.waiting.get(name) ?? 0) + 1);
  }

  get withoutAccount(): Waiting[] {
    return [...this.waiting].map(([name, entities]) => ({ name, entities })).sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  private named(name: string): Owner {
    return this.byName.get(name) ?? { name, authorizedName: name };
  }
}
