/** Stores another registry's entities under their own keys. */
import { badRequest, UddiError } from '../../model/errors.js';
import { audited } from '../../publish/write.js';
import type { Actor } from '../../context/registry.js';
import { readAccounts } from '../../store/accounts/accounts.js';
import type { Imported, ImportFile, StreamOptions, StreamOutcome } from '../../wire/admin/import.js';
import { Candidates, type Tell } from './candidates.js';
import { Findings } from './findings.js';
import { bringsMembers, Import } from './import.js';
import { Notes } from './notes.js';
import { Owners } from './owners.js';
import { stretchesOf } from './reading.js';
import { ScratchFile } from './scratch.js';

const PLURALS = { business: 'businesses', tModel: 'tModels', assertion: 'assertions' };
const LARGEST_FILE_GB = 8;

/** `work` may open any number. */
async function withScratchFiles<T>(work: (open: () => Promise<ScratchFile>) => Promise<T>): Promise<T> {
  const files: ScratchFile[] = [];
  try {
    return await work(async () => {
      const file = await ScratchFile.open();
      files.push(file);
      return file;
    });
  } finally {
    for (const file of files) await file.close();
  }
}

async function receive(bytes: AsyncIterable<Buffer> | Buffer[], file: ScratchFile): Promise<void> {
  for await (const chunk of bytes) {
    await file.append(chunk);
    if (file.size > LARGEST_FILE_GB * 2 ** 30) {
      throw new UddiError('E_messageTooLarge', `The file is larger than ${LARGEST_FILE_GB} GB. Split it.`);
    }
  }
}

function outcomeOf(run: Import, owners: Owners, options: StreamOptions, idle: string[]): StreamOutcome {
  const { imported: kinds, met, skipped, unchanged } = run;
  const imported = kinds.tModel + kinds.business + kinds.assertion;
  const what = options.kind
    ? `${imported} of ${met} ${met === 1 ? options.kind : PLURALS[options.kind]}`
    : `${imported} of ${met} (tModels: ${kinds.tModel}, businesses: ${kinds.business}, assertions: ${kinds.assertion})`;
  const sentences = [options.dryRun ? `Nothing is changed. A run would import ${what}.` : `Imported ${what}.`];
  if (unchanged > 0) sentences.push(`Found ${unchanged} here already.`);
  if (skipped > 0) sentences.push(`Skipped ${skipped} canonical, which every registry has.`);
  if (options.noValidation) sentences.push('Values were not validated.');
  const differing = options.compare ? run.differing : undefined;
  const ownersWithoutAccount = owners.withoutAccount;
  return {
    summary: sentences.join(' '),
    imported,
    skipped,
    kinds,
    unchanged,
    differing,
    ownersWithoutAccount,
    omissions: run.omissions.size,
    warnings: [...run.omissions, ...idle],
  };
}

/** The whole upload is taken in first, so that a slow sender keeps nothing locked. */
export function importStream(
  actor: Actor,
  options: StreamOptions,
  bytes: AsyncIterable<Buffer> | Buffer[],
  tell: Tell,
): Promise<StreamOutcome> {
  const { kind, parts, overwrite, noValidation, keepOwners = false, dryRun, fromSide, toSide } = options;
  const manners = [
    overwrite && 'overwriting',
    noValidation && 'without validation',
    keepOwners && 'keeping owners',
    dryRun && 'dry run',
  ];
  const detail = [kind ? PLURALS[kind] : 'a whole registry', ...manners].filter(Boolean).join(', ');
  return audited(actor, { name: 'import_file', detail }, async (transact) => {
    if (!kind && !parts) throw badRequest('An import needs a kind, or parts.');
    if (kind === 'assertion' && !fromSide && !toSide) {
      throw badRequest('An assertion that neither business makes cannot be stored.');
    }
    return withScratchFiles(async (open) => {
      const file = await open();
      await receive(bytes, file);
      const stretches = stretchesOf(options, file.size);
      const noted = stretches.reduce((sum, one) => sum + (bringsMembers(one.kind) ? 0 : one.end - one.start), 0);
      const notes = new Notes(await open(), await open(), noted);
      const owners = new Owners(await readAccounts(actor.registry.db), notes, keepOwners);
      const candidates = new Candidates(await open(), await open(), tell);
      const run = new Import(actor, options, { file, stretches, notes, owners }, candidates, tell);
      await run.run(transact);
      return outcomeOf(run, owners, options, await run.idleMappings());
    });
  });
}

/** The SOAP call, whose reply has the repairs among its warnings. */
export async function importFile(actor: Actor, { file, ...options }: ImportFile): Promise<Imported> {
  const findings = new Findings();
  const { summary, imported, skipped, warnings } = await importStream(actor, options, [file], (event) => {
    findings.take(event);
    return Promise.resolve();
  });
  const { failures } = findings.inFileOrder();
  return { summary, imported, skipped, failures, warnings: [...warnings, ...findings.warnings()] };
}
