/** JSON Schemas that carry the type which they describe, so that the compiler keeps the two alike. */

export type JsonSchema = Record<string, unknown>;

export interface Shape<T> {
  schema: JsonSchema;
  /** The named schemas that it refers to. */
  components: Record<string, JsonSchema>;
  optional?: true;
  /** Never set. It makes the shape of one type unfit for any other. */
  type?: (value: T) => T;
}

type Properties<T> = { [K in keyof Required<T>]: Shape<T[K]> };

export const text: Shape<string> = { schema: { type: 'string' }, components: {} };
export const integer: Shape<number> = { schema: { type: 'integer' }, components: {} };
export const boolean: Shape<boolean> = { schema: { type: 'boolean' }, components: {} };

export function oneOf<const T extends string>(values: readonly T[]): Shape<T> {
  return { schema: { type: 'string', enum: values }, components: {} };
}

export function list<T>({ schema, components }: Shape<T>): Shape<T[]> {
  return { schema: { type: 'array', items: schema }, components };
}

export function optional<T>({ schema, components }: Shape<T>): Shape<T | undefined> {
  return { schema, components, optional: true };
}

export function described<T>(shape: Shape<T>, description: string): Shape<T> {
  return { ...shape, schema: { ...shape.schema, description } };
}

export function object<T>(name: string, properties: NoInfer<Properties<T>>): Shape<T> {
  const table: Record<string, Omit<Shape<unknown>, 'type'>> = properties;
  const entries = Object.entries(table);
  const schema = {
    type: 'object',
    properties: Object.fromEntries(entries.map(([key, shape]) => [key, shape.schema])),
    required: entries.flatMap(([key, shape]) => (shape.optional ? [] : key)),
  };
  const inner = entries.flatMap(([, shape]) => Object.entries(shape.components));
  return {
    schema: { $ref: `#/components/schemas/${name}` },
    components: { ...Object.fromEntries(inner), [name]: schema },
  };
}
