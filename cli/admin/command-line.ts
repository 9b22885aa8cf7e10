/** Oracle's options are long names behind one dash, which argument parsers read as runs of short ones. */
import { didYouMean } from '../../src/support/nearest.js';
import { UsageError } from '../exit.js';
import { Arguments } from './arguments.js';
import type { AdminOption } from './option.js';

const SWITCHES = ['-verbose', '-json', '-help', '-h', '-version'];
const FLAGS = ['-cacert', '-dataDir'];

export interface CommandLine {
  /** URL, user and password, as far as they are given. */
  login: string[];
  /** The switches and flags that hold for the whole command. */
  general: Map<string, string>;
  options: Arguments[];
}

/** Case does not matter, nor does a second dash. */
function spelling(word: string, names: string[] = []): string | undefined {
  return names.find((name) => name.toLowerCase() === word.toLowerCase().replace(/^--/, '-'));
}

export function readCommandLine(argv: string[], known: AdminOption[]): CommandLine {
  const line: CommandLine = { login: [], general: new Map(), options: [] };
  const names = known.map(({ name }) => name);
  const words = [...argv];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, head = word, attached] = /^(-[^=]+)=(.*)$/s.exec(word) ?? [];
    const valueOf = (flag: string): string => {
      const value = attached ?? words.shift();
      if (value === undefined) throw new UsageError(`${flag} lacks its value.`);
      // Scripts leave `2002-12-01 00:00:00` unquoted.
      return /^\d{4}-\d\d-\d\d \d\d:/.test(`${value} ${words[0] ?? ''}`) && !value.includes(' ')
        ? `${value} ${words.shift() ?? ''}`
        : value;
    };
    const current = line.options.at(-1);
    const { flags = [], switches = [], secret = false } = current?.option ?? {};
    const own = spelling(head, [...flags, ...switches]);
    const general = spelling(head, [...FLAGS, ...SWITCHES]);
    const option = known.find(({ name }) => name === spelling(head, names));

    if (own !== undefined) current?.flags.push([own, flags.includes(own) ? valueOf(own) : '']);
    else if (general !== undefined) line.general.set(general, FLAGS.includes(general) ? valueOf(general) : '');
    else if (option) {
      line.options.push(new Arguments(option));
      if (attached !== undefined) line.options.at(-1)?.words.push(attached);
    } else if (!/^--?[a-z]/i.test(word) || secret || (line.login.length === 2 && !current && words.length > 0)) {
      (current?.words ?? line.login).push(word);
    } else {
      const hint = didYouMean(head, [...flags, ...switches, ...names, ...FLAGS, ...SWITCHES]);
      throw new UsageError(`There is no option ${head}.${hint || ' uddiadmin -help lists them.'}`);
    }
  }
  if (line.login.length > 3) {
    const dashless = line.login.map((word) => didYouMean(`-${word}`, names)).at(-1);
    throw new UsageError(`Only URL, USER and PASSWORD may come before the first option.${dashless ?? ''}`);
  }
  return line;
}
