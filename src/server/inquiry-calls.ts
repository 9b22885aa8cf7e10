/** The inquiry calls of every version. */
import type { Registry } from '../context/registry.js';
import { INQUIRY_CALLS } from '../inquiry/calls.js';
import { getBindingStatuses } from '../inquiry/get-binding-statuses.js';
import { getNamedKeys } from '../inquiry/get-named-keys.js';
import { KeptFinds } from '../inquiry/kept-finds.js';
import type { InquiryApi } from '../model/messages.js';
import { bind, bindAll, type Call } from '../soap/calls.js';
import { get_bindingStatuses } from '../wire/binding-statuses.js';
import { get_namedKeys } from '../wire/named-keys.js';
import { V1 } from '../wire/v1/index.js';
import { V2 } from '../wire/v2/index.js';
import type { XmlElement } from '../wire/xml.js';
import { V3_INQUIRY_CALLS } from './v3-calls.js';

const CALLS = [
  ...[V2, V1].flatMap((version) => bindAll<Registry, InquiryApi>(version.inquiry, INQUIRY_CALLS)),
  ...V3_INQUIRY_CALLS,
  bind(get_namedKeys, getNamedKeys),
  bind(get_bindingStatuses, getBindingStatuses),
];

function contentOf({ namespace, name, attributes, text, children }: XmlElement): unknown[] {
  return [namespace, name, [...attributes], text, children.map(contentOf)];
}

export function inquiryCalls({ db, inquiryDb }: Registry): Call<Registry>[] {
  // A replica may be behind the change log that was looked at.
  if (inquiryDb !== db) return CALLS;
  const finds = new KeptFinds(db);
  const keeping = (call: Call<Registry>): Call<Registry> => ({
    ...call,
    answer: (registry, message, rules, stamps) =>
      finds.answer(registry, JSON.stringify(contentOf(message)), (view) => call.answer(view, message, rules, stamps)),
  });
  return CALLS.map((call) => (call.request.name.startsWith('find_') ? keeping(call) : call));
}
