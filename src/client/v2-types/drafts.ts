/** Entities as callers write them: empty lists and keys left out, and a string for a name. Every entity is a draft too. */
import type * as V2 from './structures.js';

export type OneOrMany<T> = T | readonly T[];
export type Text = string | V2.LocalText;

export interface Named {
  /** Short for `names: [name]`, which it outranks. */
  name?: Text;
  names?: readonly Text[];
}

export interface Described {
  /** Short for `descriptions: [description]`, which it outranks. */
  description?: Text;
  descriptions?: readonly Text[];
}

/** `T` with every property optional, and those of `Changes` in place of their namesakes. */
type Draft<T, Changes> = Partial<Omit<T, keyof Changes>> & Changes;

export type OverviewDocDraft = Draft<V2.OverviewDoc, Described>;
export type InstanceDetailsDraft = Draft<V2.InstanceDetails, Described & { overviewDoc?: OverviewDocDraft }>;
export type TModelInstanceInfoDraft = Described & { tModelKey: string; instanceDetails?: InstanceDetailsDraft };
export type AddressDraft = Draft<V2.Address, { addressLines?: readonly (string | V2.AddressLine)[] }>;

export type ContactDraft = Draft<
  V2.Contact,
  Described & {
    personName: string;
    phones?: readonly (string | V2.ContactPoint)[];
    emails?: readonly (string | V2.ContactPoint)[];
    addresses?: readonly AddressDraft[];
  }
>;

export type BindingDraft = Draft<
  V2.BindingTemplate,
  Described & {
    /** A string takes its URLType from its scheme. */
    accessPoint?: string | V2.AccessPoint;
    /** A string is a tModelKey. */
    tModelInstanceInfos?: readonly (string | TModelInstanceInfoDraft)[];
  }
>;

export type ServiceDraft = Draft<
  V2.BusinessService,
  Named & Described & { bindingTemplates?: readonly BindingDraft[] }
>;

export type BusinessDraft = Draft<
  V2.BusinessEntity,
  Named & Described & { contacts?: readonly ContactDraft[]; businessServices?: readonly ServiceDraft[] }
>;

export type TModelDraft = Draft<V2.TModel, Described & { name: Text; overviewDoc?: OverviewDocDraft }>;
