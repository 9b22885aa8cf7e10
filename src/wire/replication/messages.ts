/** The replication calls, in both versions. */
import type { TransferCustody } from '../../model/custody.js';
import type { DispositionReport } from '../../model/messages.js';
import type { ChangeID, Format } from '../../model/replication.js';
import { mapped, type Element, type Layout } from '../elements.js';
import { child, many, optional } from '../fields.js';
import type { Operation } from '../operations.js';
import { integer } from '../scalars.js';
import { dispositionReport } from '../v2/replies.js';
import { transferCustodyFields } from '../v3/custody.js';
import { nothing } from '../v3/replies.js';
import { writeXml, type XmlElement } from '../xml.js';
import { asText } from './parts.js';
import { pairUp, type RecordXml } from './supplemented.js';
import * as v2 from './v2-records.js';
import * as v3 from './v3-elements.js';
import { TERMS, usn, type Terms } from './vocabulary.js';

export interface GetChangeRecords {
  requestingNode: string;
  changesAlreadySeen?: ChangeID[];
  responseLimitCount?: number;
  responseLimitVector?: ChangeID[];
}

export interface Notification {
  notifyingNode: string;
  changesAvailable: ChangeID[];
}

export interface GetOwnChangeRecords {
  requestingNode: string;
  afterUSN: bigint;
}

interface Messages {
  get_changeRecords: Operation<GetChangeRecords, string[]>;
  /** Asks for the caller's own records alone. Those are no secret from it, so the communication graph does not apply. */
  get_ownChangeRecords: Operation<GetOwnChangeRecords, string[]>;
  /** The same two for a puller, which reads each record by itself, so that a bad one does not cost it those before. */
  pull_changeRecords: Operation<GetChangeRecords, RecordXml[]>;
  pull_ownChangeRecords: Operation<GetOwnChangeRecords, RecordXml[]>;
  notify_changeRecordsAvailable: Operation<Notification, DispositionReport>;
  do_ping: Operation<object, string>;
  get_highWaterMarks: Operation<object, ChangeID[]>;
}

function messagesIn(terms: Terms, changeRecord: Layout, success: Element<DispositionReport>): Messages {
  const { repl, ownCalls, nodeID } = terms;
  const requestingNode = child(repl.simple('requestingNode', nodeID));
  const getChangeRecords = repl.struct<GetChangeRecords>('get_changeRecords', {
    requestingNode,
    changesAlreadySeen: optional(child(terms.vector('changesAlreadySeen'))),
    responseLimitCount: optional(child(repl.simple('responseLimitCount', integer))),
    responseLimitVector: optional(child(terms.vector('responseLimitVector'))),
  });
  const getOwnChangeRecords = ownCalls.struct<GetOwnChangeRecords>('get_ownChangeRecords', {
    requestingNode,
    afterUSN: child(ownCalls.simple('afterUSN', usn)),
  });
  const texts = repl.wrapper('changeRecords', many(asText(changeRecord)));
  const unreadRecord: Element<XmlElement> = { ...changeRecord, read: (xml) => xml, write: (xml) => writeXml(xml) };
  const unread = mapped(repl.wrapper('changeRecords', many(unreadRecord)), pairUp, (pairs) =>
    pairs.flatMap(({ supplement = [], record }) => [supplement, record].flat()),
  );
  return {
    get_changeRecords: { request: getChangeRecords, reply: texts },
    get_ownChangeRecords: { request: getOwnChangeRecords, reply: texts },
    pull_changeRecords: { request: getChangeRecords, reply: unread },
    pull_ownChangeRecords: { request: getOwnChangeRecords, reply: unread },
    notify_changeRecordsAvailable: {
      request: repl.struct<Notification>('notify_changeRecordsAvailable', {
        notifyingNode: child(repl.simple('notifyingNode', nodeID)),
        changesAvailable: child(terms.vector('changesAvailable')),
      }),
      reply: success,
    },
    do_ping: { request: repl.struct<object>('do_ping', {}), reply: terms.operatorNodeID },
    get_highWaterMarks: {
      request: repl.struct<object>('get_highWaterMarks', {}),
      reply: terms.vector('highWaterMarks'),
    },
  };
}

export const MESSAGES_IN: Record<Format, Messages> = {
  v2: messagesIn(TERMS.v2, v2.changeRecord, dispositionReport),
  v3: messagesIn(TERMS.v3, v3.changeRecord, nothing),
};

/** Only v3 has it. Its keys are in their v3 spelling. */
export const transfer_custody: Operation<TransferCustody, DispositionReport> = {
  request: TERMS.v3.repl.struct<TransferCustody>('transfer_custody', transferCustodyFields),
  reply: nothing,
};
