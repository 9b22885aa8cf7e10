import { quote } from '../../../src/model/errors.js';
import * as replication from '../../../src/wire/admin/replication.js';
import { printable, printableXml, table } from '../../terminal.js';
import type { Arguments } from '../arguments.js';
import { outputOf, type AdminOption, type Output } from '../option.js';
import { askSecret } from '../session.js';
import { ANY_KEY_FLAGS, SOME_KEY } from './entities.js';
import { describeStatus } from './replication-status.js';

const PEER_URL = 'https://west.example.com:8443/uddirepl/replication';

function peerAddress(args: Arguments): replication.PeerAddress {
  return { url: args.next('URL'), walletPassword: args.value('-password') };
}

async function xmlOutput(reply: Promise<string>): Promise<Output> {
  const xml = await reply;
  return { text: printableXml(xml), data: { xml } };
}

export const REPLICATION_OPTIONS: AdminOption[] = [
  {
    name: '-createReplicationConfiguration',
    usage: '[-v3] NAME=URL... [-certificate NAME=FILE]... [-nodeID NAME=ID]...',
    summary:
      'Prints a configuration in which every node pulls from every other. NAME is its operatorName. With -v3, each is asked for its ID.',
    example: '-v3 east=https://east.example.com:8443 west=https://west.example.com:8443 > replication.xml',
    flags: ['-certificate', '-nodeID'],
    switches: ['-v3'],
    prepare: async (args) => (await import('./replication-configuration.js')).prepareConfiguration(args),
  },
  {
    name: '-uploadReplicationConfiguration',
    usage: 'FILE',
    summary: 'Stores a replicationConfiguration. Its serialNumber must be above the stored one.',
    example: 'replication.xml',
    prepare(args) {
      const file = args.file(args.next('FILE'));
      return (session) => outputOf(session.call(replication.upload_replicationConfiguration, { file }));
    },
  },
  {
    name: '-downloadReplicationConfiguration',
    summary: 'Prints the stored configuration.',
    prepare: () => (session) => xmlOutput(session.call(replication.download_replicationConfiguration, {})),
  },
  {
    name: '-getReplicationStatus',
    summary: 'Shows, for each peer, its marks, how far it is behind, and how pulling from it last went.',
    prepare: () => async (session) => {
      const status = await session.call(replication.get_replicationStatus, {});
      return { text: describeStatus(status), data: status, warnings: status.warnings };
    },
  },
  {
    name: '-doPing',
    usage: 'URL [-password WALLET_PASSWORD]',
    summary: 'Has the node send do_ping to a replication URL, and prints the node ID that answers.',
    example: PEER_URL,
    flags: ['-password'],
    prepare(args) {
      const address = peerAddress(args);
      return async (session) => {
        const nodeID = await session.call(replication.ping_peer, address);
        return { text: printable(nodeID), data: { nodeID } };
      };
    },
  },
  {
    name: '-getHighWaterMarks',
    usage: 'URL [-password WALLET_PASSWORD]',
    summary: 'Has the node send get_highWaterMarks to a replication URL, and prints them.',
    example: PEER_URL,
    flags: ['-password'],
    prepare(args) {
      const address = peerAddress(args);
      return async (session) => {
        const marks = await session.call(replication.get_peerMarks, address);
        return {
          text: table(marks.map(({ nodeID, originatingUSN }) => [nodeID, String(originatingUSN)])),
          data: marks,
        };
      };
    },
  },
  {
    name: '-getChangeRecord',
    usage: 'LOCAL_USN',
    summary: "Prints a record of the journal. For this node's own records, the local USN is the originating one.",
    example: '42',
    prepare(args) {
      const usn = args.next('LOCAL_USN');
      if (!/^\d+$/.test(usn)) throw args.misuse(`A USN is a whole number, not ${quote(usn)}.`);
      return (session) => xmlOutput(session.call(replication.get_changeRecord, { localUSN: BigInt(usn) }));
    },
  },
  {
    name: '-correctChangeRecord',
    usage: 'CORRECTION_FILE NEW_DATA_FILE',
    summary:
      "Repairs one of this node's records: the record as it should have been, and the entity as it now should be.",
    example: 'record-42.xml entity.xml',
    prepare(args) {
      const files = {
        correction: args.file(args.next('CORRECTION_FILE')),
        newData: args.file(args.next('NEW_DATA_FILE')),
      };
      return (session) => outputOf(session.call(replication.correct_changeRecord, files));
    },
  },
  {
    name: '-transferCustody',
    usage: 'OLD_OPERATOR NEW_OPERATOR NEW_AUTHORIZED_NAME {-businessKey | -tModelKey} KEY...',
    summary: 'Hands businesses and tModels to a user of another node.',
    example: `east west uddi_publisher -businessKey ${SOME_KEY}`,
    flags: ANY_KEY_FLAGS,
    prepare(args) {
      const request = {
        oldOperator: args.next('OLD_OPERATOR'),
        operator: args.next('NEW_OPERATOR'),
        authorizedName: args.next('NEW_AUTHORIZED_NAME'),
        entities: args.entities(),
      };
      return (session) => outputOf(session.call(replication.transfer_custody, request));
    },
  },
  {
    name: '-takeOverCustody',
    usage: 'LOST_OPERATOR USER',
    summary: 'Gives a user of this node all that a node held which is lost for good, and is listed as resigned.',
    example: 'west uddi_publisher',
    prepare(args) {
      const request = { oldOperator: args.next('LOST_OPERATOR'), user: args.next('USER') };
      return (session) => outputOf(session.call(replication.take_overCustody, request));
    },
  },
  {
    name: '-setWalletPassword',
    usage: '[PASSWORD]',
    summary: 'Unlocks the client certificate until the next restart. Without a password it is asked for.',
    example: 'wallet-secret',
    secret: true,
    prepare(args) {
      const given = args.words.shift();
      return async (session) => {
        const walletPassword = given ?? (await askSecret('Wallet password:', 'Give the wallet password.'));
        return outputOf(session.call(replication.set_walletPassword, { walletPassword }));
      };
    },
  },
  {
    name: '-trimJournal',
    summary: "Removes the records that every node has from this node's journal. Earlier backups can then not catch up.",
    prepare: () => (session) => outputOf(session.call(replication.trim_journal, {})),
  },
  {
    name: '-resumePublishing',
    summary: 'Stops a restored node from waiting for peers that cannot be reached.',
    prepare: () => (session) => outputOf(session.call(replication.resume_publishing, {})),
  },
];
