import { Command } from 'commander';
import { Settings } from '../../src/server/settings.js';
import { printable } from '../terminal.js';
import { reportingStartErrors, settingOption } from './serve.js';

export function resetPasswordCommand(): Command {
  return new Command('reset-password')
    .description("Give a local user a new password, through the registry's database or data folder.")
    .argument('[user]', 'whose', 'ias_admin')
    .addOption(settingOption('dataDir'))
    .addOption(settingOption('databaseUrl'))
    .action((user: string, flags: { dataDir?: string; databaseUrl?: string }) =>
      reportingStartErrors(async () => {
        const { resetPassword } = await import('../../src/server/reset-password.js');
        const file = await resetPassword(new Settings(flags, process.env), user);
        console.log(printable(`The new password of ${user} is in ${file}.`));
      }),
    );
}
