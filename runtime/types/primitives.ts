// Strings, booleans and numbers (XML Schema part 2, sections 3.2 and 3.3).
import { salvageBigInteger, salvageBoolean, salvageInteger, spellsInfinity } from "./salvage.ts";
import { bound } from "../limits.ts";
import type { ReadContext, Simple } from "./simple.ts";

const INTEGER = /^\s*[+-]?\d+\s*$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)$/;
const FLOAT = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?\s*$/;
const DIGIT_ZERO = 0x30;
const DIGIT_NINE = 0x39;
const FULL_STOP = 0x2e;
/** A double holds any integer of this many digits. */
const EXACT_DIGITS = 15;
/** Below this, engines keep a number as an integer. */
const MAX_QUICK_CENTS = 1e9;

/** Applies the `collapse` white space rule. */
export function collapse(text: string): string {
  return /[\t\n\r]|^ | $| {2}/.test(text) ? text.replace(/[ \t\n\r]+/g, " ").replace(/^ | $/g, "") : text;
}

/** Applies the `replace` white space rule. */
export function spaces(text: string): string {
  return text.replace(/[\t\n\r]/g, " ");
}

/**
 * The value of a few digits, with a point where `fraction` allows; `undefined` for any other text. Both operands of the
 * division are exact, so it rounds as the full conversion does, which takes several times as long.
 */
function quickNumber(text: string, fraction: boolean): number | undefined {
  if (!text || text.length > EXACT_DIGITS) return undefined;
  let value = 0;
  let scale = 1;
  let hasPoint = false;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= DIGIT_ZERO && code <= DIGIT_NINE) {
      value = value * 10 + (code - DIGIT_ZERO);
      if (hasPoint) scale *= 10;
    } else if (code === FULL_STOP && fraction && i > 0 && !hasPoint) hasPoint = true;
    else return undefined;
  }
  return hasPoint ? value / scale : value;
}

/**
 * The text of a positive number below ten million with one or two decimals; `undefined` for any other. Most fractions
 * are such amounts of money, whose digits are several times quicker to find as an integer's.
 */
function quickAmount(value: number): string | undefined {
  const allCents = Math.round(value * 100);
  if (allCents <= 0 || allCents >= MAX_QUICK_CENTS || allCents / 100 !== value) return undefined;
  const cents = allCents % 100;
  if (cents === 0) return undefined;
  const whole = (allCents - cents) / 100;
  if (cents < 10) return `${whole}.0${cents}`;
  return `${whole}.${cents % 10 === 0 ? cents / 10 : cents}`;
}

function textual(name: string, read: (text: string) => string): Simple {
  return { name, read, write: (value) => typeof value === "string" ? value : undefined, textual: true };
}

function small(name: string, min: number, max: number): Simple {
  return {
    name,
    read(text): number | undefined {
      // Adding zero turns -0 into 0.
      const value = quickNumber(text, false) ?? (INTEGER.test(text) ? Number(text) + 0 : undefined);
      return value !== undefined && value >= min && value <= max ? value : undefined;
    },
    write: (value) =>
      Number.isInteger(value) && (value as number) >= min && (value as number) <= max ? `${value}` : undefined,
    salvage: salvageInteger,
    safe: true,
  };
}

function big(name: string, min: bigint | number = -Infinity, max: bigint | number = Infinity): Simple {
  const inRange = (value: bigint): bigint | undefined => value >= min && value <= max ? value : undefined;
  const read: Simple["read"] = (text, context) =>
    INTEGER.test(digits(text, context)) ? inRange(BigInt(text)) : undefined;
  return {
    name,
    read,
    salvage: (text, context) => salvageBigInteger(text, (whole) => read(whole, context)),
    write(value): string | undefined {
      const isExact = typeof value === "string"
        ? /^[+-]?\d+$/.test(value)
        : typeof value === "bigint" || Number.isSafeInteger(value);
      return isExact ? inRange(BigInt(value as number))?.toString() : undefined;
    },
    safe: true,
  };
}

function digits(text: string, context: ReadContext): string {
  const trimmed = text.trim();
  bound(context.limits, "digits", trimmed.length);
  return trimmed;
}

function floating(name: string): Simple {
  return {
    name,
    read(text): number | undefined {
      const value = quickNumber(text, true);
      if (value !== undefined) return value;
      if (FLOAT.test(text)) return Number(text);
      const word = text.trim();
      return /^([+-]?INF|NaN)$/.test(word) || spellsInfinity(word)
        ? Number(word.replace("INF", "Infinity"))
        : undefined;
    },
    write(value): string | undefined {
      if (typeof value !== "number") return undefined;
      if (Object.is(value, -0)) return "-0";
      return isFinite(value) ? quickAmount(value) ?? `${value}` : `${value}`.replace("Infinity", "INF");
    },
    safe: true,
  };
}

/** A number's shortest digits, never with an exponent, which a decimal cannot have. */
function plainDigits(value: number): string {
  return `${value}`.replace(
    /(\d)\.?(\d*)e-(\d+)/,
    (_, first, rest, power) => `0.${"0".repeat(power - 1)}${first}${rest}`,
  );
}

/** `xsd:string` */
export const string: Simple = /* @__PURE__ */ textual("string", (text) => text);
/** `xsd:normalizedString` */
export const normalizedString: Simple = /* @__PURE__ */ textual("normalizedString", spaces);
/** `xsd:token` */
export const token: Simple = /* @__PURE__ */ textual("token", collapse);
/** `xsd:language` */
export const language: Simple = /* @__PURE__ */ textual("language", collapse);
/** `xsd:Name` */
export const Name: Simple = /* @__PURE__ */ textual("Name", collapse);
/** `xsd:NCName` */
export const NCName: Simple = /* @__PURE__ */ textual("NCName", collapse);
/** `xsd:NMTOKEN` */
export const NMTOKEN: Simple = /* @__PURE__ */ textual("NMTOKEN", collapse);
/** `xsd:ID` */
export const ID: Simple = /* @__PURE__ */ textual("ID", collapse);
/** `xsd:IDREF` */
export const IDREF: Simple = /* @__PURE__ */ textual("IDREF", collapse);
/** `xsd:ENTITY` */
export const ENTITY: Simple = /* @__PURE__ */ textual("ENTITY", collapse);
/** `xsd:anyURI` */
export const anyURI: Simple = /* @__PURE__ */ textual("anyURI", collapse);
/** `xsd:byte` */
export const byte: Simple = /* @__PURE__ */ small("byte", -128, 127);
/** `xsd:short` */
export const short: Simple = /* @__PURE__ */ small("short", -32768, 32767);
/** `xsd:int` */
export const int: Simple = /* @__PURE__ */ small("int", -2147483648, 2147483647);
/** `xsd:unsignedByte` */
export const unsignedByte: Simple = /* @__PURE__ */ small("unsignedByte", 0, 255);
/** `xsd:unsignedShort` */
export const unsignedShort: Simple = /* @__PURE__ */ small("unsignedShort", 0, 65535);
/** `xsd:unsignedInt` */
export const unsignedInt: Simple = /* @__PURE__ */ small("unsignedInt", 0, 4294967295);
/** `xsd:long` */
export const long: Simple = /* @__PURE__ */ big("long", -9223372036854775808n, 9223372036854775807n);
/** `xsd:unsignedLong` */
export const unsignedLong: Simple = /* @__PURE__ */ big("unsignedLong", 0, 18446744073709551615n);
/** `xsd:integer` */
export const integer: Simple = /* @__PURE__ */ big("integer");
/** `xsd:nonNegativeInteger` */
export const nonNegativeInteger: Simple = /* @__PURE__ */ big("nonNegativeInteger", 0);
/** `xsd:positiveInteger` */
export const positiveInteger: Simple = /* @__PURE__ */ big("positiveInteger", 1);
/** `xsd:nonPositiveInteger` */
export const nonPositiveInteger: Simple = /* @__PURE__ */ big("nonPositiveInteger", undefined, 0);
/** `xsd:negativeInteger` */
export const negativeInteger: Simple = /* @__PURE__ */ big("negativeInteger", undefined, -1);
/** `xsd:float` */
export const float: Simple = /* @__PURE__ */ floating("float");
/** `xsd:double` */
export const double: Simple = /* @__PURE__ */ floating("double");

/** `xsd:decimal` */
export const decimal: Simple = {
  name: "decimal",
  read(text, context): string | undefined {
    const trimmed = digits(text, context);
    return DECIMAL.test(trimmed) ? trimmed : undefined;
  },
  write(value): string | undefined {
    if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? plainDigits(value) : undefined;
    return typeof value === "bigint" || typeof value === "string" && DECIMAL.test(value) ? `${value}` : undefined;
  },
  safe: true,
};

/** `xsd:boolean` */
export const boolean: Simple = {
  name: "boolean",
  read(text): boolean | undefined {
    const word = text.trim();
    if (word === "true" || word === "1") return true;
    return word === "false" || word === "0" ? false : undefined;
  },
  write: (value) => typeof value === "boolean" ? `${value}` : undefined,
  salvage: salvageBoolean,
  safe: true,
};
