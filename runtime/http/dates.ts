const MONTH_NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const CLOCK_WORD = /^\d\d?:\d\d?:\d\d?(?!\d)/;
const DAY_WORD = /^\d\d?(?!\d)/;
const YEAR_WORD = /^\d{2,4}(?!\d)/;

/** A year of two digits is one from 1970 to 2069. */
function fullYear(written: number): number {
  if (written < 70) return 2000 + written;
  return written < 100 ? 1900 + written : written;
}

/**
 * A date of an HTTP header in milliseconds, or NaN. The rule for cookies (RFC 6265 section 5.1.1) also reads all three
 * forms of RFC 9110. `Date.parse` would take "0" for a year, and a date with no zone for local time.
 */
export function parseHttpDate(text: string): number {
  const words = text.toLowerCase().split(/[^a-z\d:]+/);
  const take = (form: RegExp): string | undefined => {
    const at = words.findIndex((word) => form.test(word));
    return at < 0 ? undefined : form.exec(words.splice(at, 1)[0]!)![0];
  };
  const monthWord = RegExp(`^(${MONTH_NAMES.join("|")})`);
  const [clock, dayText, monthName, yearText] = [CLOCK_WORD, DAY_WORD, monthWord, YEAR_WORD].map(take);
  if (!clock || !dayText || !monthName || !yearText) return NaN;

  const [hour, minute, second] = clock.split(":").map(Number) as [number, number, number];
  const [year, day] = [fullYear(Number(yearText)), Number(dayText)];
  const time = Date.UTC(year, MONTH_NAMES.indexOf(monthName), day, hour, minute, second);
  const exists = year > 1600 && minute < 60 && second < 60 && new Date(time).getUTCDate() === day;
  return exists ? time : NaN;
}
