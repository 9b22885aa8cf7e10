import type { EntityKind } from './entities.js';

export const ERRNO = {
  E_success: 0,
  E_nameTooLong: 10020,
  E_tooManyOptions: 10030,
  E_unrecognizedVersion: 10040,
  E_unsupported: 10050,
  E_languageError: 10060,
  E_authTokenExpired: 10110,
  E_authTokenRequired: 10120,
  E_operatorMismatch: 10130,
  E_userMismatch: 10140,
  E_unknownUser: 10150,
  E_accountLimitExceeded: 10160,
  E_invalidKeyPassed: 10210,
  E_invalidURLPassed: 10220,
  E_keyRetired: 10310,
  E_busy: 10400,
  E_fatalError: 10500,
  E_invalidCategory: 20000,
  E_categorizationNotAllowed: 20100,
  E_invalidValue: 20200,
  E_valueNotAllowed: 20210,
  E_unvalidatable: 20220,
  E_invalidProjection: 20230,
  E_requestTimeout: 20240,
  E_assertionNotFound: 30000,
  E_invalidCompletionStatus: 30100,
  E_messageTooLarge: 30110,
  E_transferAborted: 30200,
  E_requestDenied: 30210,
  E_publisherCancelled: 30220,
  E_secretUnknown: 30230,
  E_tokenAlreadyExists: 40070,
  E_invalidTime: 40030,
  E_keyUnavailable: 40100,
  E_noValuesAvailable: 40200,
  E_resultSetTooLarge: 40300,
  E_unacceptableSignature: 40400,
  E_invalidCombination: 40500,
  E_transferNotAllowed: 40600,
} as const;

export type ErrorCode = keyof typeof ERRNO;

export function isErrorCode(text: string): text is ErrorCode {
  return Object.hasOwn(ERRNO, text);
}

export interface ErrorDetails {
  /** The kind of key at fault. */
  keyKind?: EntityKind;
  /** The key or value at fault, so that a form can mark the field that holds it. */
  subject?: string;
  /** The request was fine; the registry, or something that it depends on, failed. */
  serverFault?: boolean;
  /** The WUR number that operators search logs for. */
  messageNumber?: string;
  /** Where UDDI v3 has another code for this one case. */
  codeInV3?: ErrorCode;
  /** Logged, never sent. */
  cause?: unknown;
}

/** A refusal that the caller may see. Its message is a sentence that names the key, value or element at fault. */
export class UddiError extends Error {
  override readonly name: string = 'UddiError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: ErrorDetails = {},
  ) {
    super(message, { cause: details.cause });
  }

  get errno(): number {
    return ERRNO[this.code];
  }
}

/** UDDI has no code of its own for a request that breaks the schema or a structural rule. */
export function badRequest(message: string, details?: ErrorDetails): UddiError {
  return new UddiError('E_fatalError', message, details);
}

export function busy(message: string, details?: ErrorDetails): UddiError {
  return new UddiError('E_busy', message, { ...details, serverFault: true });
}

/** A caller's text, fit for a message: quoted, on one line and of bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 300 ? `${text.slice(0, 300)}…` : text);
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.message === '') return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system or PostgreSQL error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function isRefusal(error: unknown, ...codes: ErrorCode[]): error is UddiError {
  return error instanceof UddiError && codes.includes(error.code);
}
