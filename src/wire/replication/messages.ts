/** The four replication calls. */
import type { DispositionReport } from '../../model/messages.js';
import type { ChangeID } from '../../model/replication.js';
import type { Element } from '../elements.js';
import { child, many, optional } from '../fields.js';
import type { Operation } from '../operations.js';
import { integer } from '../scalars.js';
import { dispositionReport } from '../v2/replies.js';
import { writeXml } from '../xml-writer.js';
import type { XmlElement } from '../xml.js';
import { changeRecord } from './records.js';
import { nodeID, operatorNodeID, repl, vector } from './vocabulary.js';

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

const getChangeRecords = repl.struct<GetChangeRecords>('get_changeRecords', {
  requestingNode: child(repl.simple('requestingNode', nodeID)),
  changesAlreadySeen: optional(child(vector('changesAlreadySeen'))),
  responseLimitCount: optional(child(repl.simple('responseLimitCount', integer))),
  responseLimitVector: optional(child(vector('responseLimitVector'))),
});

/** The journal holds records as text, and relays them unread. */
export const recordText: Element<string> = { ...changeRecord, read: (xml) => writeXml(xml), write: (text) => text };

/** A puller reads each record by itself, so that a bad one does not cost it those before. */
const unreadRecord: Element<XmlElement> = { ...changeRecord, read: (xml) => xml, write: (xml) => writeXml(xml) };

export const get_changeRecords: Operation<GetChangeRecords, string[]> = {
  request: getChangeRecords,
  reply: repl.wrapper('changeRecords', many(recordText)),
};

export const pull_changeRecords: Operation<GetChangeRecords, XmlElement[]> = {
  request: getChangeRecords,
  reply: repl.wrapper('changeRecords', many(unreadRecord)),
};

export const notify_changeRecordsAvailable: Operation<Notification, DispositionReport> = {
  request: repl.struct<Notification>('notify_changeRecordsAvailable', {
    notifyingNode: child(repl.simple('notifyingNode', nodeID)),
    changesAvailable: child(vector('changesAvailable')),
  }),
  reply: dispositionReport,
};

export const do_ping: Operation<object, string> = {
  request: repl.struct<object>('do_ping', {}),
  reply: operatorNodeID,
};

export const get_highWaterMarks: Operation<object, ChangeID[]> = {
  request: repl.struct<object>('get_highWaterMarks', {}),
  reply: vector('highWaterMarks'),
};
