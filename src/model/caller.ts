/** Where a request came from. */
export interface Caller {
  requestId: string;
  address: string;
  /** The door that it came by, as the history names it. Only the console leaves it out. */
  route?: string;
  https: boolean;
  /** A password or token may travel on this connection. */
  confidential: boolean;
}
