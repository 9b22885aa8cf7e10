/** What the running test file has made. `each-file.ts` removes it. */
export const leftovers = { databases: new Array<string>(), folders: new Array<string>() };
