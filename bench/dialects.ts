/** The benchmark's requests, as each version of UDDI spells them. */
import { toV3Key } from '../src/model/v3-keys.js';
import { writeEnvelope } from '../src/soap/envelope.js';
import { message } from './target.js';

export interface Dialect {
  name: string;
  /** `content` is in v2's spelling. */
  message: (call: string, content: string, attributes?: string) => string;
  /** Finds the names that fit a pattern, whatever their case. */
  like: (pattern: string, ...qualifiers: string[]) => string;
}

export function qualified(...qualifiers: string[]): string {
  if (qualifiers.length === 0) return '';
  return `<findQualifiers>${qualifiers.map((one) => `<findQualifier>${one}</findQualifier>`).join('')}</findQualifiers>`;
}

export const IN_V2: Dialect = {
  name: 'v2',
  message,
  like: (pattern, ...qualifiers) => `${qualified(...qualifiers)}<name>${pattern}</name>`,
};

export const IN_V3: Dialect = {
  name: 'v3',
  message(call, content, attributes = '') {
    const respelled = content
      .replace(/(?<=Key[=">]+)(uuid:)?[\dA-F-]{36}/gi, (key) => toV3Key(key))
      .replace(/URLType="\w+"/g, 'useType="endPoint"');
    return writeEnvelope(`<${call} xmlns="urn:uddi-org:api_v3"${attributes}>${respelled}</${call}>`);
  },
  like: (pattern, ...qualifiers) => IN_V2.like(pattern, 'approximateMatch', 'caseInsensitiveMatch', ...qualifiers),
};
