import { Command } from 'commander';
import type { BreakingChangeError, StoredWsdl, WsdlReport } from '../../src/client/index.js';
import { EXIT } from '../exit.js';
import { json, printable, table } from '../terminal.js';
import { repeatable, splitPair } from './arguments.js';
import { withClient, withConnectionOptions, type ConnectionFlags } from './connection.js';
import { changeLines } from './contract-changes.js';

interface Flags extends ConnectionFlags {
  business?: string;
  wsdlUrl?: string;
  address?: string[];
  newService?: boolean;
  replace?: string[];
  dryRun?: boolean;
  voidSignatures?: boolean;
  store: boolean;
  failOnBreaking?: boolean;
  strict?: boolean;
  json?: boolean;
}

function storedLine({ outcome, version, url }: StoredWsdl, dryRun: boolean): string {
  const what = outcome === 'unchanged' ? 'is the same as the stored' : `${dryRun ? 'would be' : 'is'} stored as`;
  return `The WSDL ${what} version ${version}${url ? `: ${url}` : '.'}`;
}

function refuse({ changes }: BreakingChangeError, asJson = false): void {
  if (asJson) console.log(json({ changes }));
  console.error(
    ['The WSDL would break its callers, so nothing was published.', ...changeLines(changes)].map(printable).join('\n'),
  );
  process.exitCode = EXIT.refused;
}

function print({ entries, skipped, warnings, stored, changes = [] }: WsdlReport, dryRun = false): void {
  const rows = entries.map(({ outcome, kind, name, key, v3Key = key, accessPoint = '' }) => [
    outcome,
    kind,
    name,
    v3Key,
    accessPoint,
  ]);
  const heading = ['OUTCOME', 'KIND', 'NAME', 'KEY', entries.some(({ kind }) => kind === 'port') ? 'ACCESS POINT' : ''];
  console.log(table([heading, ...rows]));
  if (changes.length > 0) {
    console.log(['', 'Compared with the stored WSDL:', ...changeLines(changes)].map(printable).join('\n'));
  }
  for (const { kind, name, reason } of skipped) console.error(printable(`Skipped the ${kind} ${name}. ${reason}`));
  for (const warning of warnings) console.error(printable(warning));
  if (stored) console.error(printable(storedLine(stored, dryRun)));
  if (dryRun) console.error('This was a dry run, so nothing was saved.');
}

export function publishWsdlCommand(): Command {
  const command = new Command('publish-wsdl')
    .description('Publish the interfaces and services of a WSDL document, or bring them up to date.')
    .argument('<file-or-url>', 'a WSDL 1.1 document')
    .option('--business <name-or-key>', 'the business of yours that offers the services; a new name makes one')
    .option('--wsdl-url <url>', "where others fetch the document, in place of the registry's copy")
    .option('--no-store', 'do not store the document and its imports in the registry')
    .option('--fail-on-breaking', 'publish nothing, and exit with 1, if callers of the stored version would break')
    .option('--address <port=url>', "publish this in place of the port's address; repeatable", repeatable)
    .option('--new-service', 'leave a service of the same name at another address, and publish this beside it')
    .option(
      '--replace <key>',
      'update this service or tModel, though the address or URL is new; repeatable',
      repeatable,
    )
    .option('--void-signatures', 'go ahead though a signature would no longer verify')
    .option('--dry-run', 'tell what would be done, and save nothing')
    .option('--strict', 'exit with 1 if anything was skipped')
    .option('--json', 'print JSON');
  return withConnectionOptions(command).action((source: string, flags: Flags) =>
    withClient(flags, 'publishing', async (uddi) => {
      const {
        business,
        wsdlUrl,
        newService,
        replace,
        dryRun,
        voidSignatures,
        store,
        failOnBreaking,
        address = [],
      } = flags;
      const addresses = Object.fromEntries(address.map((pair) => splitPair(pair, '--address takes PORT=URL')));
      const { BreakingChangeError } = await import('../../src/client/index.js');
      const report = await uddi
        .publishWsdl(source, {
          business,
          wsdlUrl,
          addresses,
          newService,
          replace,
          dryRun,
          voidSignatures,
          store,
          failOnBreaking,
        })
        .catch((error: unknown) => {
          if (error instanceof BreakingChangeError) return error;
          throw error;
        });
      if (report instanceof BreakingChangeError) {
        refuse(report, flags.json);
        return;
      }
      if (flags.json) console.log(json(report));
      else print(report, dryRun);
      if (flags.strict && report.skipped.length > 0) process.exitCode = EXIT.refused;
    }),
  );
}
