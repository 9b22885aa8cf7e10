import type { Logger } from 'pino';
import { ERRNO, UddiError } from '../model/errors.js';
import type { UddiVersion } from '../wire/operations.js';
import { escapeText, writeTag } from '../wire/xml-writer.js';
import { SoapError } from './envelope.js';

/** Logs a failure, and returns what the caller may be told of it. */
export function publicError(
  error: unknown,
  log: Logger,
  context: { requestId: string; call?: string; address?: string },
): UddiError {
  if (!(error instanceof UddiError)) {
    log.error(
      { ...context, err: error, messageNumber: isFromDatabase(error) ? 'WUR-00105' : undefined },
      'The request failed.',
    );
    const message = `The registry failed to answer. Its log has the cause, under the request id ${context.requestId}.`;
    return new UddiError('E_fatalError', message, { serverFault: true });
  }
  const { serverFault, messageNumber, cause } = error.details;
  log[serverFault ? 'warn' : 'info']({ ...context, code: error.code, messageNumber, err: cause }, error.message);
  return error;
}

function isFromDatabase(error: unknown): boolean {
  return error instanceof Error && 'severity' in error;
}

export function writeFault(error: UddiError, version: UddiVersion, operator: string): string {
  const errCode = version.errorCodes[error.code] ?? error.code;
  const { keyKind, serverFault } = error.details;
  const result = {
    keyType: keyKind && (`${keyKind}Key` as const),
    errno: ERRNO[errCode],
    errInfo: { errCode, value: error.message },
  };
  const report = version.dispositionReport.write({ results: [result] }, '', { generic: version.generic, operator });
  const faultcode = error instanceof SoapError ? error.faultcode : serverFault ? 'Server' : 'Client';
  return writeTag(
    'soap:Fault',
    '',
    writeTag('faultcode', '', `soap:${faultcode}`) +
      // Some clients drop the detail, so the code and the reason are here too.
      writeTag('faultstring', '', escapeText(`${errCode}: ${error.message}`)) +
      (error instanceof SoapError ? '' : writeTag('detail', '', report)),
  );
}
