/** Where a request came from. */
export interface Caller {
  requestId: string;
  address: string;
  https: boolean;
  /** A password or token may travel on this connection. */
  confidential: boolean;
}
