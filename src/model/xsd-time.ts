/** XML Schema's dateTime and duration. */

const DATE_TIME = /^(\d{4})-(\d\d-\d\d)T(\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[-+]\d\d:\d\d)?$/;
const DURATION =
  /^(-)?P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?$/;
const DAY = 86_400;
const SECONDS_IN = [365 * DAY, 30 * DAY, DAY, 3600, 60, 1];

/** ISO 8601 in UTC, to the microsecond. Such texts sort as their times do. */
export function instantOf(milliseconds: number, microseconds = '000'): string {
  const within = Math.min(
    Math.max(milliseconds, Date.parse('0001-01-01T00:00:00Z')),
    Date.parse('9999-12-31T23:59:59Z'),
  );
  return new Date(within).toISOString().replace('Z', `${microseconds}Z`);
}

/** A time with no zone is in UTC. Undefined if it is no dateTime. */
export function tryDateTime(text: string): string | undefined {
  const [, year, day = '', time = '', fraction = '', zone = 'Z'] = DATE_TIME.exec(text) ?? [];
  if (year === undefined) return undefined;
  const digits = fraction.padEnd(6, '0');
  const milliseconds = Date.parse(`${year}-${day}T${time}.${digits.slice(0, 3)}${zone}`);
  // JavaScript takes 30 February for a day in March.
  if (Number.isNaN(milliseconds) || new Date(`${year}-${day}`).getUTCDate() !== Number(day.slice(3))) return undefined;
  return instantOf(milliseconds, digits.slice(3, 6));
}

/** A month counts as 30 days and a year as 365. Undefined if it is no duration. */
export function secondsIn(duration: string): number | undefined {
  const [whole, sign, ...counts]: (string | undefined)[] = DURATION.exec(duration) ?? [];
  if (whole === undefined) return undefined;
  return (sign ? -1 : 1) * SECONDS_IN.reduce((sum, seconds, index) => sum + seconds * Number(counts[index] ?? 0), 0);
}
