/** A parameter is described once, for reading it and for the OpenAPI document. */
import type { EntityKind } from '../model/entities.js';
import { badRequest, quote } from '../model/errors.js';
import { parseGivenKey } from '../model/given-keys.js';
import { strip } from '../model/text.js';
import { flag, type ValueType } from '../model/value-types.js';
import type { JsonSchema } from './shapes.js';

export interface Parameter<T> {
  description: string;
  schema: JsonSchema;
  required?: true;
  /** From every value that the request gives it. An empty one, as a form sends, is not among them. */
  read(values: string[], name: string): T;
}

export type Parameters<P> = { [K in keyof P]: Parameter<P[K]> };

export function single<T>(
  description: string,
  type: ValueType<T>,
  schema: JsonSchema = { type: 'string' },
): Parameter<T | undefined> {
  return {
    description,
    schema,
    read([given, second], name) {
      if (second !== undefined) throw badRequest(`The parameter ${name} may be given only once.`);
      if (given === undefined) return undefined;
      const value = type.parse(given);
      if (value === undefined) throw badRequest(`The parameter ${name} takes ${type.allowed}, not ${quote(given)}.`);
      return value;
    },
  };
}

export function required<T>(parameter: Parameter<T | undefined>): Parameter<T> {
  return {
    ...parameter,
    required: true,
    read(values, name) {
      const value = parameter.read(values, name);
      if (value === undefined) throw badRequest(`The parameter ${name} is required.`);
      return value;
    },
  };
}

export function repeatable<T>(description: string, type: ValueType<T>): Parameter<T[]> {
  const one = required(single(description, type));
  return {
    description,
    schema: { type: 'array', items: one.schema },
    read: (values, name) => values.map((value) => one.read([value], name)),
  };
}

export const anyText: ValueType<string> = { allowed: 'any text', parse: strip };

export function flagParameter(description: string): Parameter<boolean | undefined> {
  return single(description, flag, { type: 'boolean', default: false });
}

export function keyParameter(
  kind: EntityKind,
  description = `A ${kind}Key in its v2 or v3 spelling, in any case.`,
): Parameter<string | undefined> {
  return single(description, { allowed: `a ${kind}Key`, parse: (text) => parseGivenKey(kind, strip(text)) });
}
