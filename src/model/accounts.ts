export const GROUP = {
  admin: 'uddiadmin',
  publisher: 'uddipublisher',
  replicator: 'uddireplicator',
  guest: 'uddiguest',
} as const;

/** The accounts that every registry starts with. */
export const FIRST_USERS = ['ias_admin', 'uddi_publisher', 'uddi_publisher1', 'uddi_replicator'];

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
