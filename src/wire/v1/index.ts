import { WITHOUT_V3_CODES, type UddiVersion } from '../operations.js';
import { inquiry, publishing } from './operations.js';
import { dispositionReport } from './replies.js';
import { v1 } from './structures.js';

export const V1 = {
  namespace: v1.namespace,
  generic: '1.0',
  inquiry,
  publishing,
  dispositionReport,
  errorCodes: {
    ...WITHOUT_V3_CODES,
    E_invalidValue: 'E_invalidCategory',
    E_unvalidatable: 'E_invalidCategory',
    E_valueNotAllowed: 'E_categorizationNotAllowed',
    E_invalidProjection: 'E_invalidKeyPassed',
    E_requestTimeout: 'E_fatalError',
    E_messageTooLarge: 'E_fatalError',
  },
} satisfies UddiVersion;
