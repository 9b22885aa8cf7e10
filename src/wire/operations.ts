import type { ErrorCode } from '../model/errors.js';
import type { DispositionReport, Exchange, InquiryApi, PublishingApi } from '../model/messages.js';
import type { Element } from './elements.js';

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
  generic: string;
  inquiry: Partial<Operations<InquiryApi>>;
  publishing: Partial<Operations<PublishingApi>>;
  dispositionReport: Element<DispositionReport>;
  /** The codes that this version lacks, each with the one that it uses instead. */
  errorCodes: Partial<Record<ErrorCode, ErrorCode>>;
}
