/** Entities as callers write them: empty lists and new keys left out, and a string for a text. Every entity is a draft too. */
import type { Described, Named, Text } from '../v2-types/drafts.js';
import type * as V3 from './structures.js';

/** `T` with every property optional, and those of `Changes` in place of their namesakes. */
type Draft<T, Changes> = Partial<Omit<T, keyof Changes>> & Changes;
type Value = string | V3.TypedValue;

export type OverviewDocDraft = Described & { overviewURL?: Value };

interface Documented {
  /** A string is an overviewURL. */
  overviewDocs?: readonly (string | OverviewDocDraft)[];
}

export type InstanceDetailsDraft = Draft<V3.InstanceDetails, Described & Documented>;
export type TModelInstanceInfoDraft = Described & { tModelKey: string; instanceDetails?: InstanceDetailsDraft };
export type AddressDraft = Draft<V3.Address, { addressLines: readonly (string | V3.AddressLine)[] }>;

export type ContactDraft = Draft<
  V3.Contact,
  Described & {
    personNames: readonly Text[];
    phones?: readonly Value[];
    emails?: readonly Value[];
    addresses?: readonly AddressDraft[];
  }
>;

export type BindingDraft = Draft<
  V3.BindingTemplate,
  Described & {
    /** A string has the useType `endPoint`. */
    accessPoint?: Value;
    /** A string is a tModelKey. */
    tModelInstanceInfos?: readonly (string | TModelInstanceInfoDraft)[];
  }
>;

export type ServiceDraft = Draft<
  V3.BusinessService,
  Named & Described & { bindingTemplates?: readonly BindingDraft[] }
>;

export type BusinessDraft = Draft<
  V3.BusinessEntity,
  Named &
    Described & {
      discoveryURLs?: readonly Value[];
      contacts?: readonly ContactDraft[];
      businessServices?: readonly ServiceDraft[];
    }
>;

export type TModelDraft = Draft<V3.TModel, Described & Documented & { name: Text }>;
export type AssertionDraft = Omit<V3.PublisherAssertion, 'signatures'> & Partial<V3.Signed>;
