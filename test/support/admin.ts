import { call } from '../../src/soap/outgoing.js';
import { set_property } from '../../src/wire/admin/properties.js';
import type { Operation } from '../../src/wire/operations.js';
import { PASSWORDS } from './basics.js';
import { run } from './processes.js';

/** Runs the real command as ias_admin. */
export function uddiadmin({ url }, ...args: string[]) {
  return run('uddiadmin', [`${url}/uddi/admin`, 'ias_admin', PASSWORDS.ias_admin, ...args]);
}

/** The same, for a command that must succeed. Returns what it printed. */
export async function uddiadminOk(registry, ...args: string[]) {
  const { status, stdout, stderr } = await uddiadmin(registry, ...args);
  if (status !== 0) throw new Error(`uddiadmin ${args.join(' ')} ended with ${status}: ${stderr}`);
  return stdout;
}

export async function uddiadminJson(registry, ...args: string[]) {
  return JSON.parse(await uddiadminOk(registry, '-json', ...args));
}

/** Calls the admin endpoint, for set-up that is not worth a process. */
export function administer<Request, Reply>({ url }, operation: Operation<Request, Reply>, request: Request) {
  const basic = { user: 'ias_admin', password: PASSWORDS.ias_admin };
  return call({ url: `${url}/uddi/admin`, basic, timeoutMs: 0 }, operation, request);
}

export async function setProperties(registry, properties: Record<string, string>) {
  for (const [name, value] of Object.entries(properties)) {
    await administer(registry, set_property, { property: { name, value } });
  }
}
