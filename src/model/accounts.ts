export const GROUP = {
  admin: 'uddiadmin',
  publisher: 'uddipublisher',
  replicator: 'uddireplicator',
  guest: 'uddiguest',
} as const;

export interface Account {
  name: string;
  /** What the user's entities show. */
  authorizedName: string;
  groups: string[];
}

export function isAdministrator(account: Account): boolean {
  return account.groups.includes(GROUP.admin);
}

export function mayPublish(account: Account): boolean {
  return account.groups.includes(GROUP.publisher) || isAdministrator(account);
}
