/** How columns are named to the user, and the refusal that lists them. */
import { quote, UddiError } from '../../model/errors.js';
import { cut } from '../../model/text.js';
import type { Column } from '../../model/value-sets.js';
import type { Row } from './rows.js';
import { widthOf } from './shapes.js';

/** As much of a table as it takes to name its columns. */
interface Grid {
  header?: Row;
  body: Row[];
  margin: number;
}

const MOST_LISTED = 100;

const short = (text = ''): string => cut(text.replace(/\s+/g, ' '), 60);

/** Those that have a name or a cell, numbered as in the file. */
export function columnsOf({ header, body, margin }: Grid): Column[] {
  const count = Math.min(MOST_LISTED, widthOf(header ? [header, ...body] : body));
  return Array.from({ length: count }, (_, index) => ({
    number: margin + index + 1,
    name: short(header?.cells[index]),
    example: short(body.find(({ cells }) => cells[index])?.cells[index]),
  })).filter(({ name, example }) => name || example);
}

/** Such as `column 2 "Code"`. */
export function labelOf({ header, margin }: Grid, index: number): string {
  const name = short(header?.cells[index]);
  return `column ${margin + index + 1}${name && ` ${quote(name)}`}`;
}

export function listOf(items: (string | number)[], most = 10): string {
  const more = items.length > most ? ` and ${items.length - most} more` : '';
  return items.slice(0, most).join(', ') + more;
}

/** A refusal that a choice of columns may cure. */
export class ColumnDoubt extends UddiError {
  readonly columns: Column[];

  constructor(
    readonly reason: string,
    grid: Grid,
  ) {
    const columns = columnsOf(grid);
    const listed = columns.map(
      ({ number, name, example }) => `${number} ${name ? quote(name) : `(${quote(example)}, …)`}`,
    );
    super(
      'E_fatalError',
      `${reason} The columns are ${listed.join(', ')}. -valueColumn, -descriptionColumn and -parentColumn each take a column's name or number.`,
    );
    this.columns = columns;
  }
}
