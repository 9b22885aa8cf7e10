/** What a description says of an element. */
import type { ReadRules, Scalar } from './scalars.js';
import type { XmlElement } from './xml.js';

/** What a field adds to its element's schema. */
export type Part =
  | { place: 'attribute'; name: string; xsd: Scalar<unknown>['xsd']; required: boolean }
  | { place: 'text'; name: 'text'; xsd: Scalar<unknown>['xsd']; required: true }
  | { place: 'child'; name: string; element: Element<unknown>; required: boolean; repeats: boolean };

export interface Layout {
  namespace: string;
  name: string;
  parts: Part[];
  /** Children of which exactly one is present. */
  choice?: string[];
  /** It may hold anything, and the description does not look inside. */
  open?: boolean;
  /** Attributes such as `generic`, which belong to the exchange and not to the value. The sender stamps them on. */
  stamps?: string[];
}

export type Stamps = Readonly<Record<string, string>>;

export interface Element<T> extends Layout {
  read(xml: XmlElement, rules: ReadRules): T;
  /** Declares its namespace unless that is already the default one. */
  write(value: T, defaultNamespace?: string, stamps?: Stamps): string;
}
