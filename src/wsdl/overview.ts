/** The overviewDoc of a tModel whose WSDL the registry keeps. It leads to the copy, and tells what that is a copy of. */
import { isContractUrl } from '../model/contracts.js';
import type { LocalText, OverviewDoc, TModel } from '../model/entities.js';
import { isLongerThan } from '../model/text.js';

const COPY_OF = 'A copy of ';
const LONGEST_DESCRIPTION = 255;

const isCopyNote = ({ value }: LocalText): boolean => /^A copy of https?:\S+$/.test(value);

/** The URL that the document was read from. It tells one toolkit's `Service1` from another. */
export function sourceOf({ overviewDoc }: TModel): string | undefined {
  const { overviewURL, descriptions = [] } = overviewDoc ?? {};
  if (!overviewURL || !isContractUrl(overviewURL)) return overviewURL || undefined;
  return descriptions.find(isCopyNote)?.value.slice(COPY_OF.length);
}

export function pointingTo(overviewURL: string, published: OverviewDoc | undefined, source?: string): OverviewDoc {
  const own = published?.descriptions.filter((one) => !isCopyNote(one)) ?? [];
  // A language may have only one description.
  const note = source === undefined || own.some(({ lang }) => !lang) ? [] : [{ value: COPY_OF + source }];
  return { ...published, overviewURL, descriptions: [...own, ...note] };
}

/** A URL that the publisher gave earlier stays, and a signature is not voided for the sake of a link. */
export function withCopy(tModel: TModel, published: TModel | undefined, copyUrl: string): TModel {
  const earlier = published?.overviewDoc?.overviewURL;
  const source = sourceOf(tModel);
  const staysAsItIs = earlier ? !isContractUrl(earlier) : published?.signatures !== undefined;
  if (staysAsItIs || isLongerThan(COPY_OF + (source ?? ''), LONGEST_DESCRIPTION)) return tModel;
  return { ...tModel, overviewDoc: pointingTo(copyUrl, tModel.overviewDoc, source) };
}
