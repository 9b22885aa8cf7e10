/** Makes the error for a caller who is turned away because too much is waiting. */
export type Refuse = (message: string) => Error;
