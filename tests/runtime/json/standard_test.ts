import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CONSTRUCTS, restriction, sequence } from "../../../fixtures/constructs.ts";
import { wholeFieldOf } from "../../../runtime/json/layout.ts";
import { plainJson } from "../../../runtime/json/scalars.ts";
import { toJson } from "../../../runtime/json/to_json.ts";
import { compile } from "../../../codegen/compile.ts";
import { schemasFor } from "../../../runtime/mod.ts";
import { wsdlFor } from "../../support/constructs.ts";
import { ajvFor, checkPatternsWithRe2, compareWithAjv } from "../../support/json_schemas.ts";
import { addonOf, fixture, folderOf, moduleOf, tsc } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const TARGET = { target: "draft-2020-12" };

/** What the APIs of language models refuse at the top of a tool's schema. */
function refusedByModels({ properties = {}, ...schema }) {
  const keywords = ["allOf", "anyOf", "oneOf", "not", "$ref"].filter((keyword) => keyword in schema);
  return [...keywords, ...Object.keys(properties).filter((key) => key.startsWith("$"))];
}

Deno.test("each construct's values come back from their JSON, on which Ajv and validate agree", async () => {
  let refused = 0;
  for (const construct of Object.values(CONSTRUCTS)) {
    const wsdl = join(folderOf({ "a.wsdl": wsdlFor(construct) }), "a.wsdl");
    const { service } = (await compile({ wsdl, ...construct.options })).tables.forJson();
    const { validate, jsonSchema } = schemasFor(service).Op.input["~standard"];
    const schema = jsonSchema.input(TARGET);
    assert.deepEqual(refusedByModels(schema), []);
    checkPatternsWithRe2(schema);
    const isValid = ajvFor(schema, { strict: true });
    for (const [value] of construct.samples) {
      const json = toJson(wholeFieldOf(service.ports[0].operations[0].input), value);
      // Ajv takes no property of this name.
      if (!Object.hasOwn(json, "__proto__")) {
        refused += compareWithAjv(isValid, validate, json, { isUntyped: !!schema.$defs?.XmlValue });
      }
      assert.deepEqual(plainJson(validate(json).value), plainJson(value));
    }
    for (const [value] of construct.wrong ?? []) {
      const { issues, value: read } = validate(plainJson(value));
      // JSON may stand for a right value, as a string does for bytes.
      if (!issues) assert.notDeepEqual(read, value);
    }
  }
  assert.ok(refused > 1000, `${refused}`);
});

const CODE = restriction("Code", "string", { pattern: "[A-Z]\\d", maxLength: "2" }).replace(
  "<restriction",
  "<annotation><documentation>A shelf.</documentation></annotation>$&",
);

Deno.test("validate lists every issue with its path, and the schema has facets and documentation, without --validate", async () => {
  const stub = await moduleOf(echoWsdl(sequence("code:t:Code day:date+ id:long"), CODE), { with: ["schema"] });
  const { validate, jsonSchema } = (await addonOf(stub, "schema")).schemas.Op.input["~standard"];
  assert.deepEqual(validate({ code: "a1", day: ["2030-02-28", "2030-02-30"], ib: "1" }).issues, [
    { message: "does not match [A-Z]\\d", path: ["code"] },
    { message: 'must be a valid date such as "2030-12-31"', path: ["day", 1] },
    { message: 'is not in the schema; did you mean "id"?', path: ["ib"] },
    { message: "is required", path: ["id"] },
  ]);
  assert.deepEqual(jsonSchema.input(TARGET).$defs.Code, {
    type: "string",
    pattern: "^(?:[A-Z]\\p{Nd})$",
    maxLength: 2,
    description: "A shelf.",
  });
  assert.ok(jsonSchema.output({ target: "draft-07" }).definitions.Code);
  assert.throws(() => jsonSchema.input({ target: "openapi-3.0" }), /draft-2020-12/);
  assert.match(validate({ code: "A1", day: ["2030-01-01"], id: 2 ** 60 }).issues[0].message, /valid long/);
});

Deno.test("the JSON is the same whatever --map says", async () => {
  const wsdl = echoWsdl(sequence("l:long d:decimal t:dateTime h:hexBinary b:base64Binary"));
  const json = { l: "7", d: "9.5", t: "2030-12-31T00:00:00.000Z", h: "/w==", b: "/w==" };
  const mapped = { long: "number", decimal: "number", dateTime: "Date", hexBinary: "string", base64Binary: "string" };
  for (
    const [map, value] of [
      [{}, { ...json, l: 7n, h: Uint8Array.of(255), b: Uint8Array.of(255) }],
      [mapped, { l: 7, d: 9.5, t: new Date(json.t), h: "FF", b: "/w==" }],
    ]
  ) {
    const stub = await moduleOf(wsdl, { map, with: ["schema", "gateway"] });
    assert.deepEqual((await addonOf(stub, "schema")).schemas.Op.input["~standard"].validate(json), { value });
    const gateway = (await addonOf(stub, "gateway")).createGateway({ Op: (input) => input }, { operations: ["Op"] });
    const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(json) };
    assert.deepEqual(await (await gateway(new Request("http://localhost/Op", init))).json(), json);
  }
});

Deno.test("the schemas and the gateway are typed, also as bundles", async () => {
  const { folder } = await fixture("orders", { with: ["schema", "gateway"], bundle: true });
  for (const [i, [entry, ending]] of [["mod.ts", "ts"], ["bundle.js", "bundle.js"]].entries()) {
    writeFileSync(
      join(folder, `use${i}.ts`),
      `import { createClient } from "./${entry}";
      import { createGateway } from "./gateway.${ending}";
      import { schemas } from "./schema.${ending}";
      const result = schemas.GetOrder.input["~standard"].validate({ id: "1" });
      if (!result.issues) await createClient().GetOrder(result.value);
      // @ts-expect-error: there is no such operation
      createGateway(createClient(), { operations: ["GetOrder", "Drop"] });`,
    );
  }
  assert.equal(await tsc(folder, { noEmit: true, allowImportingTsExtensions: true }), "");
  await (await import("esbuild")).stop();
});

/** The Standard Schema of an operation's input, straight from the tables. */
async function inputSchemaOf(content: string, globals = "") {
  const wsdl = join(folderOf({ "a.wsdl": echoWsdl(content, globals) }), "a.wsdl");
  return schemasFor((await compile({ wsdl })).tables.forJson().service).Op.input["~standard"];
}

Deno.test("validate refuses the texts that a built-in type excludes", async () => {
  const texts = {
    language: [["en-GB", " de "], ["not a language", "en-", "languages", ""]],
    NMTOKEN: [["1-a:b", "é"], ["a b", ""]],
    Name: [["a:b", ":a"], ["1a", "a b"]],
    NCName: [["a1", "名"], ["1:a", "a:b", "-a"]],
    ID: [["a"], ["1"]],
    gMonthDay: [["--02-29", "--12-31", "--04-30"], ["--02-30", "--04-31", "--11-31"]],
    time: [["14:30:00+14:00"], ["12:00:00+14:30"]],
    date: [["0001-01-01", "12030-01-01"], ["02030-01-01"]],
  };
  const { validate } = await inputSchemaOf(sequence(Object.keys(texts).map((type) => `${type}:${type}?`).join(" ")));
  for (const [type, [good, bad]] of Object.entries(texts)) {
    assert.deepEqual([...good, ...bad].filter((text) => !validate({ [type]: text }).issues), good);
  }
});

Deno.test("validate refuses NaN only where the type has a range", async () => {
  const { validate } = await inputSchemaOf(
    sequence("share:t:Share? free:double?"),
    restriction("Share", "double", { maxExclusive: "1" }),
  );
  assert.deepEqual(validate({ share: "NaN", free: "NaN" }).issues.map(({ path }) => path), [["share"]]);
});

Deno.test("validate does not take a Map, a Date or a Promise for an empty object", async () => {
  const { validate } = await inputSchemaOf(sequence("name:string?"));
  for (const input of [new Map([["name", "a"]]), new Date(0), Promise.resolve({})]) {
    assert.deepEqual(validate(input).issues, [{ message: "must be an object", path: [] }]);
  }
});

Deno.test("the patterns of decimals and durations take what validate takes", async () => {
  const places = (name, digits) => restriction(name, "decimal", { fractionDigits: digits });
  const { validate, jsonSchema } = await inputSchemaOf(
    sequence("any:decimal? cents:t:Cents? whole:t:Whole? span:duration?"),
    places("Cents", "2") + places("Whole", "0"),
  );
  const isValid = ajvFor(jsonSchema.input(TARGET));
  const texts = "9.50 -1 +.5 5. .0 1.255 1.250 .255 . - 1e3 P PT P1Y P1M2D P1DT PT1M PT.5S P1DT2H3.5S P1S".split(" ");
  for (const key of ["any", "cents", "whole", "span"]) {
    assert.deepEqual(
      texts.filter((text) => isValid({ [key]: text })),
      texts.filter((text) => !validate({ [key]: text }).issues),
    );
  }
});
