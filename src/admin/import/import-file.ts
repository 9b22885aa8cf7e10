/** Stores another registry's entities under their own keys, as the importing administrator's. */
import { badRequest, UddiError } from '../../model/errors.js';
import { audited } from '../../publish/write.js';
import type { Actor } from '../../context/registry.js';
import type { Imported, ImportFile, ImportOptions, ImportOutcome } from '../../wire/admin/import.js';
import { Candidates, type Tell } from './candidates.js';
import { Findings } from './findings.js';
import { Import } from './import.js';
import { ScratchFile } from './scratch.js';

const PLURALS = { business: 'businesses', tModel: 'tModels', assertion: 'assertions' };
const LARGEST_FILE_GB = 8;

async function withScratchFile<T>(work: (file: ScratchFile) => Promise<T>): Promise<T> {
  const file = await ScratchFile.open();
  try {
    return await work(file);
  } finally {
    await file.close();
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

function outcomeOf({ imported, skipped, warnings }: Import, count: number, options: ImportOptions): ImportOutcome {
  const sentences = [`Imported ${imported} of ${count} ${count === 1 ? options.kind : PLURALS[options.kind]}.`];
  if (skipped > 0) sentences.push(`Skipped ${skipped} canonical, which every registry has.`);
  if (options.noValidation) sentences.push('Values were not validated.');
  return { summary: sentences.join(' '), imported, skipped, warnings: [...warnings] };
}

/** The whole file is taken in first, so that a slow sender keeps nothing locked. */
export function importStream(
  actor: Actor,
  options: ImportOptions,
  bytes: AsyncIterable<Buffer> | Buffer[],
  tell: Tell,
): Promise<ImportOutcome> {
  const { kind, overwrite, noValidation, fromSide, toSide } = options;
  const detail = PLURALS[kind] + (overwrite ? ', overwriting' : '') + (noValidation ? ', without validation' : '');
  return audited(actor, { name: 'import_file', detail }, async (transact) => {
    if (kind === 'assertion' && !fromSide && !toSide) {
      throw badRequest('An assertion that neither business makes cannot be stored.');
    }
    return withScratchFile((file) =>
      withScratchFile((members) =>
        withScratchFile(async (index) => {
          await receive(bytes, file);
          const candidates = new Candidates(members, index, tell);
          const run = new Import(actor, options, candidates, tell);
          await run.run(file, transact);
          return outcomeOf(run, candidates.count, options);
        }),
      ),
    );
  });
}

/** The SOAP call, whose reply has the repairs among its warnings. */
export async function importFile(actor: Actor, { file, ...options }: ImportFile): Promise<Imported> {
  const findings = new Findings();
  const outcome = await importStream(actor, options, [file], (event) => {
    findings.take(event);
    return Promise.resolve();
  });
  const { failures } = findings.inFileOrder();
  return { ...outcome, failures, warnings: [...outcome.warnings, ...findings.warnings()] };
}
