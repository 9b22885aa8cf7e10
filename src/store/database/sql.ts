/** SQL with its parameters. In the `sql` template a value becomes a parameter, and another `Sql` is spliced in. */
export class Sql {
  constructor(
    private readonly strings: readonly string[],
    private readonly parts: readonly unknown[],
  ) {}

  /** Returns the text, and appends the parameters to `values`. */
  render(values: unknown[]): string {
    let text = this.strings[0] ?? '';
    this.parts.forEach((part, index) => {
      text += part instanceof Sql ? part.render(values) : `$${values.push(part)}`;
      text += this.strings[index + 1] ?? '';
    });
    return text;
  }
}

export function sql(strings: TemplateStringsArray, ...parts: unknown[]): Sql {
  return new Sql(strings, parts);
}

/** The name of a table or column. */
export function identifier(name: string): Sql {
  if (!/^[a-z_]\w*$/i.test(name)) throw new Error(`${name} is not an identifier.`);
  return new Sql([name], []);
}

/** A number that the planner must see, such as a limit. */
export function literal(value: number): Sql {
  return new Sql([Math.trunc(value).toFixed()], []);
}

export function join(fragments: Sql[], separator: ', ' | ' and ' | ' or ' | ' union all '): Sql {
  return new Sql(['', ...fragments.slice(1).map(() => separator)], fragments);
}

export function all(conditions: Sql[]): Sql {
  return conditions.length === 0 ? sql`true` : sql`(${join(conditions, ' and ')})`;
}

export function any(conditions: Sql[]): Sql {
  return conditions.length === 0 ? sql`false` : sql`(${join(conditions, ' or ')})`;
}

/** Runs several inserts, updates or deletes as one statement. None sees what another does, nor does `select`. */
export function together(statements: Sql[], select = sql`select`): Sql {
  const steps = statements.map((statement, index) => sql`${identifier(`step${index}`)} as (${statement})`);
  return sql`with ${join(steps, ', ')} ${select}`;
}

/** Inserts rows whose properties are the table's columns. A row that is there already goes by the name `old`. */
export function insertRows(table: string, rows: object[]): Sql {
  const name = identifier(table);
  return sql`insert into ${name} as old select * from json_populate_recordset(null::${name}, ${JSON.stringify(rows)})`;
}
