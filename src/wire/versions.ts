import type { UddiVersion } from './operations.js';
import { V1 } from './v1/index.js';
import { V2 } from './v2/index.js';
import { V3 } from './v3/index.js';

/** The UDDI versions that the inquiry and publishing endpoints speak. */
export const VERSIONS: UddiVersion[] = [V3, V2, V1];
