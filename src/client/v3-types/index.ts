/** The types of the v3 client, which the package exports as `V3`. They import nothing from the model, and do not follow it. */
export * from './custody.js';
export * from './drafts.js';
export * from './options.js';
export * from './queries.js';
export * from './replies.js';
export * from './structures.js';
export * from './subscriptions.js';
