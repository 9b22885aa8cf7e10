/** The registry cannot start. The message is one sentence that says what to do. */
export class StartError extends Error {}
