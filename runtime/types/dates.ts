// Dates, times and durations. They stay text, since a Date would lose the offset and the precision.
import { salvageDate } from "./salvage.ts";
import type { Simple } from "./simple.ts";

function pattern(template: string): RegExp {
  const parts: Record<string, string> = {
    y: "-?\\d{4,}",
    m: "(0[1-9]|1[0-2])",
    d: "(0[1-9]|[12]\\d|3[01])",
    t: "(([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d+)?|24:00:00(\\.0+)?)",
  };
  return RegExp(`^${template.replace(/[ymdt]/g, (letter) => parts[letter]!)}(Z|[+-](0\\d|1[0-4]):[0-5]\\d)?$`);
}

/** Whether a text that starts with a whole date names a day that its month has. */
function dayExists(text: string): boolean {
  const at = text.indexOf("-", 1);
  const day = +text.slice(at + 4, at + 6);
  if (day < 29) return true;
  // The calendar repeats every 400 years, so a year's last four digits are enough.
  const year = 2000 + Number(text.slice(at - 4, at)) % 400;
  const month = Number(text.slice(at + 1, at + 3));
  return new Date(Date.UTC(year, month - 1, day)).getUTCDate() === day;
}

/** A `Date` as text. Outside the years 0 to 9999, JavaScript writes a sign and six digits, unlike XML Schema. */
function dateTimeOf(date: Date): string | undefined {
  return date.toJSON()?.replace(/^(?:\+|(-))0{0,2}/, "$1");
}

/** Whether a value is a `Date`, also of another realm. */
export function isDate(value: unknown): value is Date {
  return typeof value === "object" && Object.prototype.toString.call(value) === "[object Date]";
}

function temporal(name: string, example: string, form: string | RegExp): Simple {
  const regex = typeof form === "string" ? pattern(form) : form;
  const dated = name.startsWith("date");
  const valid = (text: unknown): string | undefined =>
    typeof text === "string" && regex.test(text) && (!dated || dayExists(text)) ? text : undefined;
  return {
    name,
    form: ` such as "${example}"`,
    syntax: regex,
    read: (text) => valid(text.trim()),
    write: (value) => valid(name === "dateTime" && isDate(value) ? dateTimeOf(value) : value),
    salvage: salvageDate,
    safe: true,
  };
}

/** `xsd:dateTime` */
export const dateTime: Simple = /* @__PURE__ */ temporal("dateTime", "2030-12-31T23:59:00Z", "y-m-dTt");
/** `xsd:date` */
export const date: Simple = /* @__PURE__ */ temporal("date", "2030-12-31", "y-m-d");
/** `xsd:time` */
export const time: Simple = /* @__PURE__ */ temporal("time", "23:59:00", "t");
/** `xsd:gYear` */
export const gYear: Simple = /* @__PURE__ */ temporal("gYear", "2030", "y");
/** `xsd:gYearMonth` */
export const gYearMonth: Simple = /* @__PURE__ */ temporal("gYearMonth", "2030-12", "y-m");
/** `xsd:gMonth`, also in the form `--05--` of the specification's first edition */
export const gMonth: Simple = /* @__PURE__ */ temporal("gMonth", "--12", "--m(--)?");
/** `xsd:gMonthDay` */
export const gMonthDay: Simple = /* @__PURE__ */ temporal("gMonthDay", "--12-31", "--m-d");
/** `xsd:gDay` */
export const gDay: Simple = /* @__PURE__ */ temporal("gDay", "---31", "---d");
/** `xsd:duration` */
export const duration: Simple = /* @__PURE__ */ temporal(
  "duration",
  "P1DT12H",
  /^-?P(?!$)(\d+Y)?(\d+M)?(\d+D)?(T(?!$)(\d+H)?(\d+M)?((\d+(\.\d*)?|\.\d+)S)?)?$/,
);

/** The instant of a dateTime or date, in milliseconds. One with no offset counts as UTC. */
export function instantOf(text: string): number {
  const [, sign, year, day, clock = "T00:00:00", zone = "Z"] =
    /^(-?)(\d+)(-\d\d-\d\d)(T[\d:.]+)?(.+)?$/s.exec(text.trim()) ?? [];
  return Date.parse(`${sign || "+"}${year?.padStart(6, "0")}${day}${clock.slice(0, 13)}${zone}`);
}
