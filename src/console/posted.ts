/** Reads what a form sent. */
import { Busboy } from '@fastify/busboy';
import type { Request } from 'express';
import { badRequest, messageOf } from '../model/errors.js';
import { readBody } from '../soap/body.js';

export const LARGEST_FORM = 8 * 2 ** 20;
const MOST_FIELDS = 50_000;
const MOST_PARTS = 1000;

export interface Upload {
  name: string;
  bytes: Buffer;
}

export interface Posted {
  form: URLSearchParams;
  files: Upload[];
}

function readMultipart(contentType: string, bytes: Buffer): Promise<Posted> {
  return new Promise<Posted>((resolve, reject) => {
    const posted: Posted = { form: new URLSearchParams(), files: [] };
    new Busboy({ headers: { 'content-type': contentType }, limits: { fieldSize: LARGEST_FORM, parts: MOST_PARTS } })
      .on('partsLimit', () => reject(new Error(`it has more than ${MOST_PARTS} parts`)))
      .on('field', (name, value) => posted.form.append(name, value))
      .on('file', (_field, stream, name) => {
        const chunks: Buffer[] = [];
        stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        // A file input that was left empty is sent as a file with no name.
        stream.on('end', () => name && posted.files.push({ name, bytes: Buffer.concat(chunks) }));
      })
      .on('error', reject)
      .on('finish', () => resolve(posted))
      .end(bytes);
  }).catch((error: unknown) => {
    throw badRequest(`The upload cannot be read: ${messageOf(error)}.`);
  });
}

/** Browsers send line ends as CR LF. PostgreSQL takes no NUL, and nobody can type one. */
export function cleaned(fields: URLSearchParams): URLSearchParams {
  const clean = (text: string): string => text.replaceAll('\r\n', '\n').replaceAll('\0', '\ufffd');
  return new URLSearchParams([...fields].map(([name, value]): [string, string] => [name, clean(value)]));
}

export async function readPosted(request: Request, charge: (bytes: number) => void): Promise<Posted> {
  const bytes = await readBody(request, LARGEST_FORM, charge);
  const contentType = request.get('content-type') ?? '';
  if (/^multipart\//i.test(contentType)) {
    const { form, files } = await readMultipart(contentType, bytes);
    return { form: cleaned(form), files };
  }
  const text = bytes.toString();
  if (text.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) {
    throw badRequest(`The form has more than ${MOST_FIELDS} fields.`);
  }
  return { form: cleaned(new URLSearchParams(text)), files: [] };
}
