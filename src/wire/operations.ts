import type { ErrorCode } from '../model/errors.js';
import type { DispositionReport, Exchange, InquiryApi, PublishingApi } from '../model/messages.js';
import type { Element, Layout } from './elements.js';

/** A call on the wire. It is named after its request element. */
export interface Operation<Request, Reply> {
  request: Element<Request>;
  reply: Element<Reply>;
}

export type Api<A> = Record<keyof A, Exchange>;

export type Operations<A extends Api<A>> = { [N in keyof A]: Operation<A[N]['request'], A[N]['reply']> };

/** How one version of UDDI spells the model. */
export interface UddiVersion {
  namespace: string;
  /** The value of the attribute `generic`, which v3 has dropped. */
  generic?: string;
  inquiry: Partial<Operations<InquiryApi>>;
  publishing: Partial<Operations<PublishingApi>>;
  dispositionReport: Element<DispositionReport>;
  /** The codes that this version lacks, each with the one that it uses instead. */
  errorCodes: Partial<Record<ErrorCode, ErrorCode>>;
}

export const WITHOUT_V3_CODES: UddiVersion['errorCodes'] = {
  E_tokenAlreadyExists: 'E_fatalError',
  E_transferNotAllowed: 'E_fatalError',
  E_noValuesAvailable: 'E_fatalError',
  E_keyUnavailable: 'E_fatalError',
  E_resultSetTooLarge: 'E_fatalError',
  E_unacceptableSignature: 'E_fatalError',
  E_invalidCombination: 'E_fatalError',
};

/** Stands for the reply of a call that answers with an empty Body. */
export function isVoid({ name }: Layout): boolean {
  return name === '';
}
