import { WITHOUT_V3_CODES, type UddiVersion } from '../operations.js';
import { inquiry, publishing } from './operations.js';
import { dispositionReport } from './replies.js';
import { v2 } from './structures.js';

export const V2 = {
  namespace: v2.namespace,
  generic: '2.0',
  inquiry,
  publishing,
  dispositionReport,
  // Version 2.04 retired E_operatorMismatch.
  errorCodes: { ...WITHOUT_V3_CODES, E_operatorMismatch: 'E_userMismatch' },
} satisfies UddiVersion;
