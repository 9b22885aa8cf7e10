import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { dirname, join, resolve } from 'node:path';
import { messageOf } from '../../../src/model/errors.js';
import { TransportError } from '../../../src/soap/http.js';
import { readExportLine } from '../../../src/wire/admin/export.js';
import { partNamed } from '../../../src/wire/admin/parts.js';
import type { Done } from '../../../src/wire/admin/vocabulary.js';
import { UsageError } from '../../exit.js';
import { printable } from '../../terminal.js';
import { Documents } from '../moving/documents.js';
import type { AdminOption, Output } from '../option.js';
import { send } from '../plain-http.js';
import { withProgress, type Report } from '../progress.js';
import type { Session } from '../session.js';

/** Unlike readline, it reads no further than its own reader has. */
async function* linesOf(response: IncomingMessage): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of response.setEncoding('utf8')) {
    const lines = String(chunk).split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

async function receive(response: IncomingMessage, documents: Documents, report: Report): Promise<Done> {
  const warnings: string[] = [];
  let summary: string | undefined;
  for await (const line of linesOf(response)) {
    const [tag, text] = readExportLine(line);
    const part = partNamed(tag);
    if (part) await documents.add([[part, text]]);
    else if (tag === 'operator') documents.operator = text;
    else if (tag === 'progress') report(Number(text), 1000);
    else if (tag === 'warning') warnings.push(text);
    else if (tag === 'summary') summary = text;
    else {
      throw new TransportError(
        'garbled',
        'The export has a part that this uddiadmin does not know. Use that of the registry.',
      );
    }
  }
  if (summary === undefined) throw new TransportError('garbled', 'The export ends early, so nothing was written.');
  return { summary, warnings };
}

/** The files get their place only once all are whole. A folder that exists is kept: it may be a link, or a mounted volume. */
async function exportTo(session: Session, path: string, version: 2 | 3): Promise<Output> {
  await session.destination();
  const { fileNameOf } = await import('../moving/inputs.js');
  const existed = existsSync(path);
  const partial = `${existed ? resolve(path, 'export') : resolve(path)}.${randomBytes(4).toString('hex')}.partial`;
  await mkdir(partial, 0o700);
  const documents = new Documents(version, (part) => open(join(partial, fileNameOf(part)), 'wx'));
  try {
    const { summary, warnings } = await withProgress('Exporting', (report) =>
      send(session, `export?version=${version}`, { method: 'GET' }, (response) => receive(response, documents, report)),
    );
    await documents.begin('businesses');
    const written = await documents.finish();
    for (const file of written.values()) await file.sync();
    await documents.close();
    const files = [...written.keys()].map(fileNameOf).sort();
    if (!existed) await rename(partial, resolve(path));
    else if (readdirSync(path).length > 1) {
      throw new UsageError(`The folder ${path} is no longer empty, so nothing was written.`);
    } else for (const file of files) await rename(join(partial, file), join(path, file));
    return {
      text: printable(`${summary} ${path} has ${files.join(', ')}.`),
      data: { summary, folder: path, files, warnings },
      warnings,
    };
  } finally {
    await documents.close();
    await rm(partial, { recursive: true, force: true });
  }
}

export const EXPORT_OPTIONS: AdminOption[] = [
  {
    name: '-export',
    usage: 'FOLDER [-v3 | -v2]',
    summary:
      'Writes all tModels, businesses and assertions, with owners and times, into a new folder as plain UDDI XML.',
    example: 'exported',
    switches: ['-v3', '-v2'],
    prepare(args) {
      const path = args.next('FOLDER');
      if (args.has('-v2') && args.has('-v3')) throw args.misuse('-v3 and -v2 exclude each other.');
      try {
        accessSync(existsSync(path) ? path : dirname(resolve(path)), constants.W_OK);
        if (existsSync(path) && readdirSync(path).length > 0) throw new Error('it is not empty');
      } catch (error) {
        throw new UsageError(`The folder ${path} cannot be written (${messageOf(error)}).`);
      }
      return (session) => exportTo(session, path, args.has('-v2') ? 2 : 3);
    },
  },
];
