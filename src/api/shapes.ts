/** A shape is a JSON Schema, the type that it describes, and the filter that lets nothing else into a reply. */

export type JsonSchema = Record<string, unknown>;

export interface Shape<T = unknown> {
  schema: JsonSchema;
  /** The named schemas that it refers to. */
  components: Record<string, JsonSchema>;
  optional?: true;
  /** The value without the properties that the schema does not name. */
  pick: (value: unknown) => unknown;
  /** For a property that is worked out from the object that holds it. */
  from?: (holder: object) => unknown;
  /** Never set. It carries the type. */
  type?: () => T;
}

export type TypeOf<S> = S extends Shape<infer T> ? T : never;

type Properties = Record<string, Shape>;
type OptionalIn<P> = { [K in keyof P]: undefined extends TypeOf<P[K]> ? K : never }[keyof P];
type ObjectOf<P> = { [K in Exclude<keyof P, OptionalIn<P>>]: TypeOf<P[K]> } & { [K in OptionalIn<P>]?: TypeOf<P[K]> };

function scalar<T>(schema: JsonSchema): Shape<T> {
  return { schema, components: {}, pick: (value) => value };
}

export const text = scalar<string>({ type: 'string' });
export const integer = scalar<number>({ type: 'integer' });
export const boolean = scalar<boolean>({ type: 'boolean' });

export function oneOf<const T extends string>(values: readonly T[]): Shape<T> {
  return scalar({ type: 'string', enum: values });
}

export function list<T>({ schema, components, pick }: Shape<T>): Shape<T[]> {
  return {
    schema: { type: 'array', items: schema },
    components,
    pick: (value) => (Array.isArray(value) ? value.map(pick) : value),
  };
}

export function optional<T>(shape: Shape<T>): Shape<T | undefined> {
  return { ...shape, optional: true };
}

export function derived<T>(shape: Shape<T>, from: (holder: object) => unknown): Shape<T | undefined> {
  return { ...shape, from };
}

export function described<T>(shape: Shape<T>, description: string): Shape<T> {
  return { ...shape, schema: { ...shape.schema, description } };
}

export function object<P extends Properties>(name: string, properties: P): Shape<ObjectOf<P>> {
  const entries = Object.entries<Shape>(properties);
  const schema = {
    type: 'object',
    properties: Object.fromEntries(entries.map(([key, shape]) => [key, shape.schema])),
    required: entries.flatMap(([key, shape]) => (shape.optional ? [] : key)),
  };
  const inner = entries.flatMap(([, shape]) => Object.entries(shape.components));
  return {
    schema: { $ref: `#/components/schemas/${name}` },
    components: { ...Object.fromEntries(inner), [name]: schema },
    pick(value) {
      if (typeof value !== 'object' || value === null) return value;
      const picked: Record<string, unknown> = {};
      for (const [key, shape] of entries) {
        picked[key] = shape.pick(shape.from ? shape.from(value) : Reflect.get(value, key));
      }
      return picked;
    },
  };
}
