import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements, sequence } from "../../../fixtures/constructs.ts";
import {
  answering,
  cli,
  cliArguments,
  fixture,
  folderOf,
  generateFrom,
  moduleOf,
  start,
  through,
} from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const derived = (name, how, base, content) =>
  `<complexType name="${name}"><complexContent><${how} base="t:${base}">${content}</${how}></complexContent></complexType>`;
const FAMILY = echoWsdl(
  `${sequence("a:int b:string*")}<attribute name="v" type="string" fixed="2" use="required"/>`,
  derived("More", "extension", "Data", sequence("c:int")) + derived("Less", "restriction", "Data", sequence("a:int")) +
    `<group name="G">${sequence("g:int")}</group><complexType name="X"><group ref="t:G"/></complexType>` +
    `<complexType name="Y"><group ref="t:G"/></complexType>` +
    `<complexType name="Many"><sequence maxOccurs="unbounded">${elements("m:int")}</sequence></complexType>`,
);

/** The members of each interface under a patch, without `$type`. */
async function typesUnder(patch, wsdl = FAMILY) {
  const { files, diagnostics } = await generateFrom(wsdl, { patch });
  assert.deepEqual(diagnostics, []);
  const interfaces = [...files["types.ts"].matchAll(/interface (\S+) \{([^}]*)\}/g)];
  return Object.fromEntries(
    interfaces.map(([, name, body]) => [name, body.replace(/\$type.*/, "").trim().replace(/\s+/g, " ")]),
  );
}

Deno.test("a key reaches its type and those that inherit the property, and no other", async () => {
  const types = await typesUnder({
    "Data.a": { optional: true, nillable: true, type: "long" },
    "More.b": { optional: false, repeated: false },
    "X.g": { repeated: true },
    "Many.m": { repeated: false, type: "Y" },
  });
  assert.deepEqual(types, {
    Data: 'a?: bigint | null; b?: string[]; v?: "2";',
    Less: 'a?: bigint | null; v?: "2";',
    More: 'a?: bigint | null; b: string; c: number; v?: "2";',
    Many: "m: Y;",
    X: "g: number[];",
    Y: "g: number;",
  });
});

Deno.test("* is every property, and a named one wins over it", async () => {
  const { More } = await typesUnder({ "More.c": { optional: false }, "More.*": { optional: true } });
  assert.equal(More, 'a?: number; b?: string[]; c: number; v?: "2";');
});

Deno.test("added properties take their places, and are sent", async () => {
  const patch = {
    "Data.z": { add: "element", after: "y", namespace: "urn:o" },
    "Data.y": { add: "element", type: "int", after: "a", optional: false },
    "Data.first": { add: "element", before: "a" },
    "Data.last": { add: "element", repeated: true },
    "Data.a": { add: "attribute", type: "boolean" },
  };
  assert.equal(
    (await typesUnder(patch)).More,
    'first?: string; a: number; y: number; z?: string; b?: string[]; last?: string[]; c: number; v?: "2"; "@a"?: boolean;',
  );
  const { createClient, createHandler } = await moduleOf(FAMILY, { patch });
  const fetch = through(createHandler({ Op: (value) => value }));
  const value = { a: 1, y: 2, z: "z", "@a": true, v: "2" };
  assert.deepEqual(
    await createClient({ fetch, strict: true, prefixes: { "urn:t": "t", "urn:o": "o" } }).Op(value),
    value,
  );
  assert.match(fetch.requests[0].body, /a="true"><t:a>1<\/t:a><t:y>2<\/t:y><o:z>z</);
});

Deno.test("an error about a fixed or required value names the patch that lifts it", async () => {
  const send = async (patch, value) => {
    const fetch = answering(envelope("<t:OpResponse/>"));
    await (await moduleOf(FAMILY, { patch })).createClient({ fetch }).Op(value);
    return fetch.requests[0].body;
  };
  for (const value of [{ a: 1, v: "1" }, {}]) {
    const { message } = await send({}, value).catch((error) => error);
    assert.match(await send(JSON.parse(message.split("--patch with ")[1]), value), RegExp(`v="${value.v ?? 2}"`));
  }
});

Deno.test("cdata writes a section that no text can end", async () => {
  const { createClient, createHandler } = await moduleOf(FAMILY, { patch: { "Data.b": { cdata: true } } });
  const fetch = through(createHandler({ Op: (value) => value }));
  const value = { a: 1, b: ["<x>&</x>", "]]>\r\n"], v: "2" };
  assert.deepEqual(await createClient({ fetch }).Op(value), value);
  assert.match(fetch.requests[0].body, /b><!\[CDATA\[<x>&<\/x>\]\]></);
});

Deno.test("the parts of an rpc message and the items of an encoded array can be patched", async () => {
  const patch = {
    "reserve.times": { optional: true },
    "reserveResponse.reserved": { nillable: true },
    "Parts.item": { nillable: true },
  };
  const { createClient, createHandler } = await fixture("stock_encoded", { patch });
  const client = createClient({
    strict: true,
    fetch: through(createHandler({ reserve: ({ parts }) => ({ reserved: parts }) })),
  });
  for (const parts of [null, [null]]) assert.deepEqual(await client.reserve({ parts }), { reserved: parts });
});

Deno.test("a key that matches nothing is an error with its position, and one that changes nothing a note", async () => {
  const said = async (entry) => {
    const folder = folderOf({ "a.wsdl": FAMILY, "p.jsonc": `{\n  // why\n  ${entry},\n}` });
    const { code, stderr } = await cli(folder, ["a.wsdl", "--patch", "p.jsonc"]);
    return `${code} ${stderr}`;
  };
  const cases = {
    '"Dta.a": {}': /^1 p.jsonc:3:3: .*unknown type "Dta"; did you mean "Data"/,
    '"Data.aa": {}': /^1 p.jsonc:3:3: .*unknown property "aa"; did you mean "a"/,
    '"Data.a": { "optinal": true }': /^1 p.jsonc:3:15: unknown change "optinal"; did you mean "optional"/,
    '"Data.a": { "type": "lng" }': /^1 .*did you mean "long"/,
    '"Data.v": { "repeated": true }': /^1 .*does not apply to an attribute/,
    '"Data.x><y": { "add": "element" }': /^1 .*not a valid XML name/,
    '"Data.b": { "repeated": true }': /^0 p.jsonc:3:3: note: "Data.b" changes nothing/,
    '"Data.a": { "add": "element" }': /^0 .*note: "Data.a" changes nothing/,
  };
  for (const [entry, expected] of Object.entries(cases)) assert.match(await said(entry), expected);
});

Deno.test("the commands and the config take a patch, and watch follows its file", async () => {
  const patch = '{ "Data.a": { "type": "boolean" } }';
  const cwd = folderOf({
    "a.wsdl": FAMILY,
    "p.json": patch,
    "inline.json": `{ "wsdl": "a.wsdl", "out": "inline", "patch": ${patch} }`,
    "deno.json": '{ "wsdl2ts": { "patch": "p.json" } }',
  });
  assert.match((await cli(cwd, ["inspect", "a.wsdl", "--patch", "p.json"])).stdout, /a: boolean/);
  assert.equal((await cli(cwd, ["diff", "a.wsdl", "a.wsdl", "--patch", "p.json"])).stdout, "No changes\n");
  await cli(cwd, ["--config", "inline.json"]);
  assert.match(readFileSync(join(cwd, "inline/types.ts"), "utf8"), /a: boolean/);
  await using watch = start(Deno.execPath(), cliArguments(["--watch"]), { cwd });
  await watch.expect(/Watching/);
  writeFileSync(join(cwd, "p.json"), "{}");
  await watch.expect(/changes from boolean to int/);
});

Deno.test("a new element stands between the two elements of a group that it is put between", async () => {
  const wsdl = echoWsdl(`<sequence><sequence minOccurs="0">${elements("u:int w:int")}</sequence></sequence>`);
  const patch = { "Data.mid": { add: "element", after: "u" }, "Data.last": { add: "element", after: "w" } };
  const fetch = answering(envelope("<t:OpResponse/>"));
  const { Op } = (await moduleOf(wsdl, { patch })).createClient({ fetch });
  await Op({ last: "4", w: 3, mid: "2", u: 1 });
  await Op({ last: "4" });
  assert.deepEqual(fetch.requests.map(({ body }) => body.match(/(?<=>)\d/g).join("")), ["1234", "4"]);
});

Deno.test("a pattern that is malformed, or that no boolean has, is an error", async () => {
  const messageFor = async (patch) =>
    (await generateFrom(echoWsdl(sequence("b:boolean")), { patch })).diagnostics[0].message;
  assert.match(await messageFor({ "Data.*": { pattern: "((" } }), /not a pattern/);
  assert.match(await messageFor({ "Data.b": { pattern: "Y|N" } }), /use "type": "string"/);
});
