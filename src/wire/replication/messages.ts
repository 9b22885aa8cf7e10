/** The four replication calls. */
import type { DispositionReport } from '../../model/messages.js';
import type { ChangeID } from '../../model/replication.js';
import type { Element } from '../elements.js';
import { child, many, optional } from '../fields.js';
import type { Operation } from '../operations.js';
import { integer } from '../scalars.js';
import { dispositionReport } from '../v2/replies.js';
import { writeXml, type XmlElement } from '../xml.js';
import { changeRecord } from './records.js';
import { extension, nodeID, operatorNodeID, repl, usn, vector } from './vocabulary.js';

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

const requestingNode = child(repl.simple('requestingNode', nodeID));

const getChangeRecords = repl.struct<GetChangeRecords>('get_changeRecords', {
  requestingNode,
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

/** Asks for the caller's own records alone. Those are no secret from it, so the communication graph does not apply. */
export const get_ownChangeRecords: Operation<GetOwnChangeRecords, string[]> = {
  request: extension.struct<GetOwnChangeRecords>('get_ownChangeRecords', {
    requestingNode,
    afterUSN: child(extension.simple('afterUSN', usn)),
  }),
  reply: get_changeRecords.reply,
};

export const pull_ownChangeRecords = { ...get_ownChangeRecords, reply: pull_changeRecords.reply };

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
