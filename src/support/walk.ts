export type Properties = Record<string, unknown>;

export function isObject(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null;
}

/** Visits each plain object in a tree of objects and arrays, parents first. */
export function walk(value: unknown, visit: (object: Properties) => void): void {
  if (Array.isArray(value)) for (const item of value) walk(item, visit);
  else if (isObject(value)) {
    visit(value);
    for (const name in value) walk(value[name], visit);
  }
}

/** The objects in a value that may be a list. */
export function objectsOf(value: unknown): Properties[] {
  return Array.isArray(value) ? value.filter(isObject) : [];
}
