// Ajv beside `validate`, on valid JSON and on changed copies of it.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import fc from "fast-check";
import { PEERS } from "./project.ts";

const { Ajv2020 } = createRequire(`${PEERS}/`)("ajv/dist/2020");

/** Ajv's check for a JSON Schema. Each definition is compiled when it is first needed, since there may be thousands. */
export function ajvFor({ $defs = {}, ...root }, options = {}) {
  const ajv = new Ajv2020({ ownProperties: true, code: { optimize: false }, ...options });
  const compiled = new Map();
  const compile = (schema) =>
    ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"$ref":"#/$defs/', '"lazyRef":"')));
  const follow = (name, data) => (compiled.get(name) ?? compiled.set(name, compile($defs[name])).get(name))(data);
  ajv.addKeyword({ keyword: "lazyRef", errors: false, validate: follow });
  return compile(root);
}

/** Compiles a pattern with RE2, which throws for one that it does not take. */
export function re2Of(pattern: string) {
  return createRequire(`${PEERS}/`)("re2js").RE2JS.compile(pattern);
}

/** Throws where a schema has a pattern that RE2 does not take. */
export function checkPatternsWithRe2(schema: object): void {
  JSON.stringify(schema, (key, value) => {
    if (key === "pattern" && typeof value === "string") re2Of(value);
    return value;
  });
}

const STRANGERS = [
  null,
  true,
  0,
  -1,
  1.5,
  300,
  2 ** 40,
  "",
  "x",
  "7",
  "1.25",
  "INF",
  "2030-12-31",
  "x".repeat(300),
  [],
  {},
];

/** What only `validate` can tell: ranges and digits of strings, days of a month, bytes, and what is inside untyped XML. */
const BEYOND_JSON_SCHEMA =
  /valid (\w*[lL]ong|\w*[iI]nteger|date|\w+Binary|QName|language|NMTOKEN|\w*Name|ID|ENTITY)|in no range|is (not )?(below|above)|digits|(shorter|longer) than|in their order|XML name|different lengths|blank in an item|needs at least|white space/;

function placesIn(json, path = []) {
  const inner = typeof json === "object" && json ? Object.entries(json) : [];
  return [path, ...inner.flatMap(([key, item]) => placesIn(item, [...path, key]))];
}

function changed(json, [key, ...rest], change) {
  if (key === undefined) return change(json);
  const entries = Object.entries(json).map(([name, item]) => [name, name === key ? changed(item, rest, change) : item])
    .filter(([, item]) => item !== undefined);
  return Array.isArray(json) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** Holds that both take `json`, and agree on changed copies of it. Gives how many of those both have refused. */
export function compareWithAjv(isValid, validate, json, { runs = 40, isUntyped = false } = {}): number {
  assert.deepEqual(validate(json).issues, undefined, JSON.stringify(json));
  assert.ok(isValid(json), `${JSON.stringify(isValid.errors)} in ${JSON.stringify(json)}`);
  const places = placesIn(json);
  const change = fc.oneof(
    fc.constantFrom(...STRANGERS, undefined).map((stranger) => () => stranger),
    fc.constantFrom((item) => [item, item].flat(), (item) => ({ ...item, stranger: 1 }), (item) => `${item}0`),
    // What stands elsewhere may be another branch of a choice, or another subtype.
    fc.constantFrom(...places).map((path) => (item) => {
      const other = path.reduce((within, key) => within[key], json);
      return item?.constructor === Object && other?.constructor === Object ? { ...item, ...other } : other;
    }),
  );
  let refused = 0;
  for (const [path, apply] of fc.sample(fc.tuple(fc.constantFrom(...places), change), { seed: 1, numRuns: runs })) {
    const copy = changed(json, path, apply) ?? null;
    const { issues } = validate(copy);
    const where = () => `${path} in ${JSON.stringify(copy).slice(0, 400)}`;
    if (!isValid(copy)) {
      assert.ok(issues, `only Ajv refuses ${where()}`);
      refused++;
    } else if (issues && !isUntyped) {
      // A pattern for a number or a list is about its text in XML.
      const item = issues[0].path.reduce((within, key) => within?.[key], copy);
      if (/does not match/.test(issues[0].message) && (typeof item !== "string" || isFinite(item))) continue;
      assert.match(
        issues[0].message,
        BEYOND_JSON_SCHEMA,
        `only validate refuses ${where()}: ${JSON.stringify(issues[0])}`,
      );
    }
  }
  return refused;
}
