import type { UddiVersion } from '../operations.js';
import { inquiry } from './inquiry.js';
import { v3 } from './parts.js';
import { publishing } from './publishing.js';
import { dispositionReport } from './replies.js';

export const V3 = {
  namespace: v3.namespace,
  inquiry,
  publishing,
  dispositionReport,
  errorCodes: {
    E_nameTooLong: 'E_fatalError',
    E_languageError: 'E_fatalError',
    E_operatorMismatch: 'E_userMismatch',
    E_tooManyOptions: 'E_unsupported',
  },
} satisfies UddiVersion;
