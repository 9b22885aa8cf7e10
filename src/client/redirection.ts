/**
 * Follows a hostingRedirector. In UDDI, the binding that it names is a service that answers get_bindingDetail for
 * the original key. Many publishers name the real endpoint's binding instead, so both are understood.
 */
import { CANONICAL } from '../model/canonical-tmodels.js';
import type { AccessPoint, BindingTemplate } from './v2-types/structures.js';
import { isRefusal, UddiError } from '../model/errors.js';
import { TransportError } from '../soap/http.js';
import type { Inquirer } from './inquirer.js';
import { sameKey } from '../model/given-keys.js';

/** A client of the inquiry endpoint at an address that a publisher gave. It holds no credentials. */
export type ClientAt = (inquiryUrl: string) => Inquirer;

const MOST_REDIRECTIONS = 5;
const INQUIRY_APIS = [CANONICAL.inquiryV1, CANONICAL.inquiryV2];

function implementsAny({ tModelInstanceInfos }: BindingTemplate, keys: string[]): boolean {
  return tModelInstanceInfos.some(({ tModelKey }) => keys.some((key) => sameKey(key, tModelKey)));
}

/** The redirector's answer, or undefined if `target` is no redirector but the endpoint itself. */
async function ask(
  target: BindingTemplate,
  original: BindingTemplate,
  clientAt: ClientAt,
): Promise<BindingTemplate | undefined> {
  const url = target.accessPoint?.value ?? '';
  const interfaces = original.tModelInstanceInfos.map(({ tModelKey }) => tModelKey);
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url) || implementsAny(target, interfaces)) return undefined;
  try {
    return (await clientAt(url).getBindingDetail(original.bindingKey))[0];
  } catch (error) {
    const speaksNoUddi = error instanceof TransportError || isRefusal(error, 'E_fatalError');
    if (speaksNoUddi && !implementsAny(target, INQUIRY_APIS)) return undefined;
    throw error;
  }
}

export async function accessPointOf(
  original: BindingTemplate,
  uddi: Inquirer,
  clientAt: ClientAt,
): Promise<AccessPoint> {
  let binding: BindingTemplate | undefined = original;
  for (let followed = 0; binding?.hostingRedirector && followed < MOST_REDIRECTIONS; followed++) {
    const [target]: BindingTemplate[] = await uddi.getBindingDetail(binding.hostingRedirector.bindingKey);
    binding = target && ((await ask(target, original, clientAt)) ?? target);
  }
  if (binding?.accessPoint) return binding.accessPoint;
  const message = `The hostingRedirector of the binding ${original.bindingKey} leads to no access point.`;
  throw new UddiError('E_fatalError', message, { subject: original.bindingKey });
}
