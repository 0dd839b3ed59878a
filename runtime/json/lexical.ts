// The rules of XML Schema's built-in types that a client does not enforce, but that `validate` and the gateway do.
import type { Shape } from "../tables.ts";
import { lineageOf } from "./layout.ts";

/** The characters of a name, without the colon (XML 1.0 section 2.3). */
const NAME_START_RANGES =
  "A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c-\\u200d\\u2070-\\u218f" +
  "\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}";
const NAME_REST_RANGES = "\\-.0-9\\xb7\\u0300-\\u036f\\u203f\\u2040";

function nameSyntax(starts: string, colon: string): RegExp {
  return RegExp(`^[${NAME_START_RANGES}${starts}${colon}][${NAME_START_RANGES}${NAME_REST_RANGES}${colon}]*$`, "u");
}

const NC_NAME_SYNTAX = /* @__PURE__ */ nameSyntax("", "");

const TEXT_SYNTAXES: Record<string, RegExp> = {
  language: /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i,
  NMTOKEN: /* @__PURE__ */ nameSyntax(NAME_REST_RANGES, ":"),
  Name: /* @__PURE__ */ nameSyntax("", ":"),
  NCName: NC_NAME_SYNTAX,
  ID: NC_NAME_SYNTAX,
  IDREF: NC_NAME_SYNTAX,
  ENTITY: NC_NAME_SYNTAX,
};

const CALENDAR_TYPE = /^(date|dateTime|time|g[A-Z]\w+)$/;
/** A day that its month never has, an offset beyond 14 hours, or a long year with a leading zero. */
const IMPOSSIBLE_IN_CALENDAR = /^--(02-3|(0[469]|11)-31)|[+-]14:(?!00)\d\d$|^-?0\d{4}/;

/** Whether the text of a value, with its white space normalized, is one that the built-in type `name` allows. */
export function isInLexicalSpace(name: string, text: string): boolean {
  if (CALENDAR_TYPE.test(name)) return !IMPOSSIBLE_IN_CALENDAR.test(text);
  return TEXT_SYNTAXES[name]?.test(text) ?? true;
}

/** Whether a type has a least or a greatest value. NaN has no order, so such a type excludes it. */
export function hasRange(shape: Shape): boolean {
  return lineageOf(shape).some(({ facets = {} }) =>
    facets.minInclusive || facets.maxInclusive || facets.minExclusive || facets.maxExclusive
  );
}
