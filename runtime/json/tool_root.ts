// Respells the top of an input's JSON Schema for the APIs of language models. What the schema allows stays the same.
import type { Struct } from "../objects.ts";
import { defined } from "./scalar_schema.ts";

/** A rule under keywords that those APIs take at the top. They refuse allOf, anyOf, oneOf and not there. */
function asCondition(rule: Struct | undefined): Struct {
  return rule ? { if: rule, else: false } : {};
}

/**
 * The schema of a tool's input. `object` describes the declared type. `whole` is given where the input may be more than
 * that, as a subtype is.
 */
export function toolRoot(object: Struct, whole?: Struct): Struct {
  const { allOf, properties, required = [], ...rest } = object as Struct & { properties: Struct; required?: string[] };
  // A key at the top may not have a `$`, as `$type` and `$any` do.
  const isOwnKey = (key: string): boolean => key.startsWith("$");
  const entries = Object.entries(properties);
  const named = Object.fromEntries(entries.filter(([key]) => !isOwnKey(key)));
  if (whole) return { type: "object", properties: named, ...asCondition(whole) };

  const patterns = entries.filter(([key]) => isOwnKey(key)).map(([key, schema]) => [`^\\${key}$`, schema]);
  const having = (key: string): Struct => ({ type: "object", properties: { [key]: {} }, required: [key] });
  const rules = [...allOf as Struct[] | undefined ?? [], ...required.filter(isOwnKey).map(having)];
  const namedRequired = required.filter((key) => !isOwnKey(key));
  return defined({
    ...rest,
    properties: named,
    patternProperties: patterns.length ? Object.fromEntries(patterns) : undefined,
    required: namedRequired.length ? namedRequired : undefined,
    ...asCondition(rules.length ? { allOf: rules } : undefined),
  });
}
