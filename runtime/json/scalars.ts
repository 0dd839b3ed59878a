// Simple values as JSON. Big integers and decimals are strings of digits and bytes are base64, so nothing is rounded.
import { fromBase64, toBase64 } from "../bytes/base64.ts";
import { hexOf, isBytes } from "../bytes/bytes.ts";
import { link } from "../codec/link.ts";
import { SoapError } from "../errors.ts";
import { limitsOf } from "../limits.ts";
import { memo } from "../objects.ts";
import type { Shape } from "../tables.ts";
import { isDate } from "../types/dates.ts";
import type { Simple } from "../types/simple.ts";
import { XmlWriter } from "../xml/writer.ts";
import { lineageOf } from "./layout.ts";

/** A number of JSON's that a `number` would not spell as it was written. */
export class WrittenNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** How a built-in type's values stand in JSON. */
export type ScalarKind = "boolean" | "int" | "float" | "digits" | "decimal" | "bytes" | "text";

const SCALAR_KINDS: Array<[RegExp, ScalarKind]> = [
  [/^boolean$/, "boolean"],
  [/^(unsigned)?(byte|short|int)$/i, "int"],
  [/^(float|double)$/, "float"],
  [/(long|integer)$/i, "digits"],
  [/^decimal$/, "decimal"],
  [/Binary$/, "bytes"],
];

/** A `number` holds any decimal of this many digits. */
export const DIGITS_THAT_FIT = 15;

/** The floats that JSON has no number for. */
export const FLOAT_WORDS: string[] = ["INF", "-INF", "NaN"];

/** The built-in type that a simple type comes from, whatever that is mapped to, and its kind. */
export const scalarOf: (shape: Shape) => { root: Simple; kind: ScalarKind } = /* @__PURE__ */ memo((shape) => {
  const root = lineageOf(shape).at(-1) as Simple;
  return { root, kind: SCALAR_KINDS.find(([names]) => names.test(root.name))?.[1] ?? "text" };
});

/** A value that `JSON.stringify` can take, going by the value alone. */
export function plainJson(value: unknown): unknown {
  if (typeof value === "bigint") return `${value}`;
  if (typeof value === "number") return isFinite(value) ? value : `${value}`.replace("Infinity", "INF");
  if (isBytes(value)) return toBase64(value);
  if (isDate(value)) return value.toJSON();
  if (Array.isArray(value)) return value.map(plainJson);
  if (typeof value !== "object" || !value) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainJson(item)]));
}

/** What a text stands for; `undefined` where it is not of the type. */
export function readText(shape: Shape, text: string): unknown {
  try {
    return link(shape).simple!.read(text, { limits: limitsOf() });
  } catch (error) {
    if (error instanceof SoapError) return undefined;
    throw error;
  }
}

/** The text of a value, or `undefined` where it is not of the type. It throws where a facet is enforced and broken. */
export function writeText(shape: Shape, value: unknown): string | undefined {
  return link(shape).simple!.write(value, new XmlWriter({}, Infinity));
}

/** The JSON for a text of the schema's. */
export function jsonOfText(shape: Shape, text: string): unknown {
  return plainJson(readText(scalarOf(shape).root, text));
}

/** The JSON of a client's value, as it would be with no `--map`. */
export function scalarToJson(shape: Shape, value: unknown): unknown {
  const { root, kind } = scalarOf(shape);
  if (typeof value === "string") return root.name === "hexBinary" ? jsonOfText(shape, value) ?? value : value;
  return (kind === "digits" || kind === "decimal" ? writeText(root, value) : undefined) ?? plainJson(value);
}

/** The values of an enumeration, where each has just one form in JSON. */
export const listedJsonOf: (shape: Shape) => { values: unknown[] | undefined } = /* @__PURE__ */ memo((shape) => {
  const { root, kind } = scalarOf(shape);
  const texts = lineageOf(shape).find(({ values }) => values)?.values;
  if (!texts || kind === "decimal" || kind === "bytes" || (kind === "text" && !root.textual)) {
    return { values: undefined };
  }
  const values = texts.map((text) => root.textual ? readText(shape, text) : jsonOfText(shape, text))
    .filter((value) => value !== undefined);
  const numbers = kind === "digits" ? values.map(Number).filter(Number.isSafeInteger) : [];
  return { values: values.length ? [...new Set([...values, ...numbers])] : undefined };
});

/** Whether some JSON is of the sort that a kind has. */
export function isOfKind(kind: ScalarKind, json: unknown): boolean {
  const isNumber = typeof json === "number" || json instanceof WrittenNumber;
  if (kind === "boolean") return typeof json === "boolean";
  if (kind === "int") return isNumber;
  if (kind === "float") return isNumber || FLOAT_WORDS.includes(json as string);
  return typeof json === "string" || (isNumber && (kind === "digits" || kind === "decimal"));
}

/** The XML text for some JSON; `undefined` where it has none, or may have lost digits already. */
export function textOfJson(shape: Shape, json: unknown): string | undefined {
  const { root, kind } = scalarOf(shape);
  if (json instanceof WrittenNumber) {
    if (!isFinite(+json.text) && kind === "float") return undefined;
    if (readText(root, json.text) !== undefined) return json.text;
    // It has an exponent or a fraction that its type lacks.
    const digits = json.text.replace(/[eE].*|\D/g, "").replace(/^0+|0+$/g, "");
    const isExact = digits.length <= DIGITS_THAT_FIT && (!digits || Math.abs(+json.text) > Number.MIN_VALUE * 2 ** 53);
    return isExact ? textOfJson(shape, +json.text) : undefined;
  }
  if (typeof json === "number") return writeText(root, json);
  if (typeof json === "boolean") return kind === "boolean" ? `${json}` : undefined;
  if (typeof json !== "string") return undefined;
  if (root.name !== "hexBinary") return json;
  const bytes = fromBase64(json);
  return bytes && hexOf(bytes);
}
