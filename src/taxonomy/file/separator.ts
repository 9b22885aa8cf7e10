/** Works out which character separates the cells of a file. */

/** A tie goes to the earlier one. */
const SEPARATORS = ['|', '\t', ';', ',', '#'];
const WORDS: Record<string, string> = { '\t': 'tabs', ';': 'semicolons', ',': 'commas' };
const SAMPLED_LINES = 200;
const QUOTED_CELL = /(?<=^|[|\t;,] ?)"[^"]*(?:""[^"]*)*"(?=$| ?[|\t;,])/gm;

/** How much the lines look like value, description and parent when they are split here. */
function scoreOf(lines: string[], separator: string): number {
  const rows = lines.map((line) => line.split(separator, 3).map((cell) => cell.trim()));
  const parents = new Set(['', ...rows.map(([value]) => value)]);
  const scores = rows.map(([value = '', description, parent]): number => {
    if (description === undefined) return 0;
    // Codes seldom hold punctuation, but in a file with pipes they are free to.
    const plausibleValue = separator === '|' || !/[|\t;,]/.test(value);
    return (
      3 +
      Number(plausibleValue) +
      Number(parent !== undefined) +
      2 * Number(parent !== undefined && parents.has(parent))
    );
  });
  // The first line may be a title, with any punctuation, so alone it proves nothing.
  const [first = 0, ...others] = scores;
  const rest = others.reduce((sum, score) => sum + score, 0);
  return others.length > 0 && rest === 0 ? 0 : rest + first / 2;
}

/** A # is common in codes and in prose, as in C#, so it separates only where it follows a code on every line. */
function scoreOfHash(lines: string[]): number {
  const below = lines.slice(lines.length > 1 ? 1 : 0);
  if (!below.every((line) => /^[^#|\t;,]+#./.test(line))) return 0;
  // Eclipse's layout has a fourth cell in front.
  return scoreOf(lines, '#') + 2 * below.filter((line) => line.split('#').length > 3).length;
}

export function wordsFor(separator: string): string {
  return WORDS[separator] ?? separator;
}

export function separatorOf(text: string): string {
  const lines = text
    .replace(QUOTED_CELL, 'quoted')
    .split('\n')
    .filter((line) => line.trim() !== '' && !line.startsWith('# '))
    .slice(0, SAMPLED_LINES);
  const scores = SEPARATORS.map((separator) => (separator === '#' ? scoreOfHash(lines) : scoreOf(lines, separator)));
  return SEPARATORS[scores.indexOf(Math.max(...scores))] ?? '|';
}
