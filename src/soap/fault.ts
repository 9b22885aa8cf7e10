import type { Logger } from 'pino';
import { ERRNO, UddiError, type ErrorCode } from '../model/errors.js';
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

/** The codes that always come from one of the server's settings, which the code that throws them does not know. */
const SETTING_BEHIND: Partial<Record<ErrorCode, string>> = {
  E_messageTooLarge: 'The setting UDDI_MAX_REQUEST_BYTES raises the limit.',
  E_authTokenExpired: 'The setting UDDI_TOKEN_SECONDS says how long a token lasts.',
};

export function writeFault(error: UddiError, version: UddiVersion, operator: string): string {
  const errCode = version.errorCodes[error.code] ?? error.code;
  const { keyKind, serverFault } = error.details;
  const reason = [error.message, SETTING_BEHIND[error.code]].filter(Boolean).join(' ');
  const result = {
    keyType: keyKind && (`${keyKind}Key` as const),
    errno: ERRNO[errCode],
    errInfo: { errCode, value: reason },
  };
  const report = version.dispositionReport.write({ results: [result] }, '', {
    generic: version.generic ?? '',
    operator,
  });
  const faultcode = error instanceof SoapError ? error.faultcode : serverFault ? 'Server' : 'Client';
  return writeTag(
    'soap:Fault',
    '',
    writeTag('faultcode', '', `soap:${faultcode}`) +
      // Some clients drop the detail, so the code and the reason are here too.
      writeTag('faultstring', '', escapeText(`${errCode}: ${reason}`)) +
      (error instanceof SoapError ? '' : writeTag('detail', '', report)),
  );
}
