import cluster from 'node:cluster';
import { Command, Option } from 'commander';
import {
  flagOf,
  SETTING_NAMES,
  SETTINGS,
  Settings,
  type Setting,
  type SettingName,
} from '../../src/server/settings.js';
import { StartError } from '../../src/server/start-error.js';
import type { Serving } from '../../src/server/workers.js';
import { flag } from '../../src/model/value-types.js';
import type { HttpsScope } from '../../src/context/gatekeeper.js';
import { tuneGarbageCollection } from '../heap.js';
import { table } from '../terminal.js';

export function settingOption(name: SettingName): Option {
  const { variable, effect, initial, type }: Setting<unknown> = SETTINGS[name];
  const help = `${effect} (${variable}${initial === undefined ? '' : `, default ${initial}`})`;
  return type === flag
    ? new Option(`${flagOf(name)} [true|false]`, help).preset('true')
    : new Option(`${flagOf(name)} <value>`, help);
}

function banner({ urls, dataDir, passwordFile }: Serving, httpsOnly: HttpsScope[]): string {
  const urlOf = (scope: HttpsScope): string => (httpsOnly.includes(scope) ? urls.https : urls.http);
  const rows = table([
    ['Console', `${urlOf('publishing')}/uddi/`],
    ['Inquiry', `${urlOf('inquiry')}/uddi/inquiry`],
    ['Publishing', `${urlOf('publishing')}/uddi/publishing`],
    ['Admin', `${urlOf('admin')}/uddi/admin`],
    ['HTTPS', `${urls.https}/uddi/`],
    ['Data folder', dataDir],
    ['Passwords', passwordFile ?? 'as given in UDDI_ADMIN_PASSWORD and the like at the first start'],
  ]);
  return `uddi-registry is ready.\n${rows.replace(/^/gm, '  ')}`;
}

/** A failure to start is one sentence and a non-zero exit. */
export async function reportingStartErrors(action: () => Promise<void>): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!(error instanceof StartError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}

async function serve(flags: Partial<Record<SettingName, string>>): Promise<void> {
  // Listening from the outset, so that a signal during the start still stops the embedded database.
  const signalled = new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, resolve);
  });
  const settings = new Settings(flags, process.env);
  tuneGarbageCollection();
  const { startRegistry } = await import('../../src/server/start.js');
  const { startWorkers, work } = await import('../../src/server/workers.js');
  const several = settings.get('workers') > 1;
  if (several && cluster.isWorker) return work(settings, signalled);
  const registry = await (several ? startWorkers : startRegistry)(settings);
  console.log(banner(registry, settings.find('requireHttps') ?? []));
  await signalled;
  await registry.stop();
}

export function serveCommand(): Command {
  const command = new Command('serve').description('Run the registry.');
  for (const name of SETTING_NAMES) command.addOption(settingOption(name));
  return command.action((flags: Partial<Record<SettingName, string>>) => reportingStartErrors(() => serve(flags)));
}
