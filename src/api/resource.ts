/** One description of a resource serves its requests and makes its part of the OpenAPI document. */
import { badRequest, quote } from '../model/errors.js';
import { strip } from '../model/text.js';
import type { Actor, Registry } from '../context/registry.js';
import { isXmlText } from '../wire/well-formed.js';
import type { Parameter, Parameters } from './parameters.js';
import type { Shape } from './shapes.js';
import { withV3Keys } from './v3-keys.js';

/** The publisher or administrator whom the request's HTTP Basic credentials prove. */
export type LogIn = () => Promise<Actor>;

interface Description<P, Reply> {
  /** Without it, GET. */
  method?: 'post';
  /** It always asks for HTTP Basic credentials. */
  personal?: true;
  /** A parameter whose name is in braces here is part of the path. The others are in the query. */
  path: string;
  operationId: string;
  summary: string;
  parameters: Parameters<P>;
  reply: Shape<Reply>;
}

export interface Resource extends Omit<Description<unknown, unknown>, 'parameters' | 'reply'> {
  parameters: Record<string, Parameter<unknown>>;
  reply: Shape;
  answer(registry: Registry, path: Record<string, unknown>, query: URLSearchParams, logIn: LogIn): Promise<unknown>;
}

export function isInPath({ path }: Pick<Resource, 'path'>, name: string): boolean {
  return path.includes(`{${name}}`);
}

export function resource<P, Reply>(
  description: Description<P, Reply>,
  answer: (registry: Registry, given: P, logIn: LogIn) => Promise<NoInfer<Reply>>,
): Resource {
  const table: Parameters<P> = description.parameters;
  const names = Object.keys(table).filter((name): name is keyof P & string => name in table);
  const inQuery: string[] = names.filter((name) => !isInPath(description, name));
  const isComplete = (given: Partial<P>): given is P => names.every((name) => name in given);

  return {
    ...description,
    parameters: Object.fromEntries(names.map((name) => [name, table[name]])),
    async answer(registry, path, query, logIn) {
      // A misspelt filter that was ignored would list too much.
      const unknown = [...query.keys()].find((name) => !inQuery.includes(name));
      if (unknown !== undefined) {
        throw badRequest(`There is no parameter ${quote(unknown)}. This takes ${inQuery.join(', ') || 'none'}.`);
      }
      const given: Partial<P> = {};
      for (const name of names) {
        const values = inQuery.includes(name) ? query.getAll(name) : [String(path[name])];
        if (!values.every(isXmlText)) throw badRequest(`The parameter ${name} holds a control character.`);
        given[name] = table[name].read(
          values.filter((value) => strip(value) !== ''),
          name,
        );
      }
      if (!isComplete(given)) throw new Error('A parameter was not read.');
      return withV3Keys(registry, description.reply.pick(await answer(registry, given, logIn)));
    },
  };
}
