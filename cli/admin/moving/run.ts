/** Sends an import, and puts what the registry tells about it into words. */
import { Readable } from 'node:stream';
import { Findings, Tally } from '../../../src/admin/import/findings.js';
import type { StreamOptions, StreamOutcome } from '../../../src/wire/admin/import.js';
import { PART_NAMES } from '../../../src/wire/admin/parts.js';
import { printable } from '../../terminal.js';
import type { Output } from '../option.js';
import { withProgress } from '../progress.js';
import type { Session } from '../session.js';
import { upload } from '../upload.js';
import type { Input, Parts } from './inputs.js';

/** The part of the progress bar that sending takes, beside the registry's thousand. */
const SENDING = 100;
const OWNERS_SHOWN = 50;

export interface Run {
  outcome: StreamOutcome;
  findings: Findings;
}

/** `file` is that of the options' kind. */
export async function runImport(
  session: Session,
  options: StreamOptions,
  parts: Parts,
  findings: Findings,
  file?: Input,
): Promise<Run> {
  await session.destination();
  const ordered = PART_NAMES.flatMap((name) => {
    const input = parts.get(name);
    return input ? [{ name, ...input }] : [];
  });
  const inputs = [...ordered, ...(file ? [file] : [])];
  const total = inputs.reduce((sum, { bytes }) => sum + bytes, 0);
  let [sent, worked] = [0, 0];
  async function* chunks(): AsyncGenerator<Buffer> {
    for (const input of inputs) {
      for await (const chunk of input.read()) {
        sent += chunk.length;
        yield chunk;
      }
    }
  }
  const outcome = await withProgress(options.dryRun ? 'Trying' : 'Importing', async (report) => {
    const body = Readable.from(chunks());
    const timer = setInterval(
      () => report(Math.round(SENDING * Math.min(1, sent / (total || Infinity))) + worked, SENDING + 1000),
      200,
    );
    try {
      return await upload(session, { ...options, parts: ordered, compare: true }, body, (event) => {
        worked = event.progress ?? worked;
        findings.take(event);
      });
    } finally {
      clearInterval(timer);
      body.destroy();
    }
  });
  return { outcome, findings: findings.inFileOrder() };
}

function aboutOwners({ ownersWithoutAccount: owners }: StreamOutcome): string[] {
  if (owners.length === 0) return [];
  const shown = owners.slice(0, OWNERS_SHOWN).map(({ name, entities }) => `${name} (${entities})`);
  const more = owners.length > OWNERS_SHOWN ? ` and ${owners.length - OWNERS_SHOWN} more, whom -json lists` : '';
  return [`Owners with no account, who keep their entities for when they get one: ${shown.join(', ')}${more}.`];
}

/** `missed` is what the source would not give. */
export function reportOf(
  { outcome, findings }: Run,
  { dryRun }: StreamOptions,
  told: string[] = [],
  missed: string[] = [],
): Output & { data: object } {
  const { failures, repairs, differences, unlisted } = findings;
  const gaps = new Tally();
  for (const sentence of missed) gaps.add(sentence);
  const counts = {
    // Or a check would pass while this registry lacks something.
    'still to import': dryRun ? outcome.imported : 0,
    'not imported': failures.length + unlisted.failures,
    different: outcome.differing ?? 0,
    'not read from the source': missed.length,
    'missing or left out, as the warnings say': outcome.omissions ?? 0,
  };
  const flaws = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  const verdict = `${dryRun ? 'Compared with the source' : 'Read back and compared with the source'}: ${flaws.join(', ') || 'identical'}.`;
  const warnings = [...told, ...outcome.warnings, ...findings.warnings()];
  const lines = [
    outcome.summary,
    ...findings.refusals(),
    ...gaps.lines(),
    ...findings.whatDiffers(),
    ...aboutOwners(outcome),
    verdict,
  ];
  return {
    text: lines.map(printable).join('\n'),
    data: { ...outcome, identical: flaws.length === 0, failures, repairs, differences, unlisted, warnings },
    warnings,
    failed: failures.length + missed.length > 0,
  };
}
