const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/**
 * A date of an HTTP header in milliseconds, or NaN. The rule for cookies (RFC 6265 section 5.1.1) also reads all three
 * forms of RFC 9110. `Date.parse` would take "0" for a year, and a date with no zone for local time.
 */
export function parseHttpDate(text: string): number {
  const words = text.toLowerCase().split(/[^a-z\d:]+/);
  const take = (fits: (word: string) => boolean): string => {
    const at = words.findIndex(fits);
    return at < 0 ? "none" : words.splice(at, 1)[0]!;
  };
  const [hour = NaN, minute = NaN, second = NaN] = take((word) => /^\d\d?:\d\d?:\d\d?(?!\d)/.test(word))
    .split(":").map((digits) => parseInt(digits));
  const day = parseInt(take((word) => /^\d\d?(?!\d)/.test(word)));
  const month = MONTH_NAMES.indexOf(take((word) => MONTH_NAMES.includes(word.slice(0, 3))).slice(0, 3));
  const written = parseInt(take((word) => /^\d{2,4}(?!\d)/.test(word)));
  const year = written + (written < 70 ? 2000 : written < 100 ? 1900 : 0);

  const time = Date.UTC(year, month, day, hour, minute, second);
  const exists = month >= 0 && year > 1600 && minute < 60 && second < 60 && new Date(time).getUTCDate() === day;
  return exists ? time : NaN;
}
