const UNPRINTABLE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** Published text can hold control and direction characters, and a terminal would obey them. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The same characters as references, which leaves the XML's meaning as it was. */
export function printableXml(xml: string): string {
  return xml.replace(UNPRINTABLE, (character) =>
    /[\t\n]/.test(character) ? character : `&#${character.charCodeAt(0)};`,
  );
}

/** Rows as aligned columns, the first row being the heading. */
export function table(rows: (string | number)[][]): string {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

/** The same characters escaped, which leaves the JSON's meaning as it was. */
export function json(value: unknown): string {
  // A USN can be too large for a JSON number.
  const text = JSON.stringify(value, (_key, part: unknown) => (typeof part === 'bigint' ? part.toString() : part), 2);
  return text.split('\n').map(printable).join('\n');
}
