/** An export is a stream of lines, each with a member of one part, or with news of the export itself. */
import { assertionId } from '../../model/changes.js';
import type { BusinessEntity, PublisherAssertion } from '../../model/entities.js';
import { withDescendants } from '../../model/entity-tree.js';
import * as inV2 from '../v2/structures.js';
import type { PartName } from './parts.js';

/** The query may have `version=2`. */
export const EXPORT_PATH = '/uddi/admin/export';
export const EXPORT_TYPE = 'application/x-ndjson';

export type Entry = [part: PartName, text: string];

/** The operator comes first and the summary last. Progress is in thousandths. */
export type ExportLine = [tag: PartName | 'operator' | 'progress' | 'warning' | 'summary', text: string];

export function writeExportLine(line: ExportLine): string {
  // Some readers end a line at these two.
  return `${JSON.stringify(line).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}\n`;
}

export function readExportLine(line: string): [tag: string, text: string] {
  const parsed: unknown = JSON.parse(line);
  if (!Array.isArray(parsed) || parsed.length !== 2) throw new Error('A line is no pair.');
  return [String(parsed[0]), String(parsed[1])];
}

/** UDDI v3 has no URLType, so it travels beside a business, in v2 bindings that say nothing else. */
export function urlTypesOf(value: BusinessEntity): Entry[] {
  return withDescendants({ kind: 'business', value }).flatMap(({ kind, value: binding }): Entry[] => {
    if (kind !== 'binding' || !binding.accessPoint || binding.accessPoint.URLType === 'other') return [];
    const { bindingKey, serviceKey, accessPoint } = binding;
    const bare = { bindingKey, serviceKey, accessPoint, descriptions: [], tModelInstanceInfos: [] };
    return [['url-types', inV2.bindingTemplate.write(bare, inV2.v2.namespace)]];
  });
}

/** What each party has saved, if anything. Where both have saved the same, it is listed once. */
export function sidesOf(from?: PublisherAssertion, to?: PublisherAssertion): [PartName, PublisherAssertion][] {
  const form = (one: PublisherAssertion): string => JSON.stringify([assertionId(one), one.signatures]);
  if (from && to && form(from) === form(to)) return [['assertions', from]];
  const sides: [PartName, PublisherAssertion][] = [];
  if (from) sides.push(['assertions-from-side', from]);
  if (to) sides.push(['assertions-to-side', to]);
  return sides;
}
