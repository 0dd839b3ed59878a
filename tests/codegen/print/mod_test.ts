// The generated text: its names, its safety, its size and its types.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GENERATED } from "../../../.tools/embed_runtime.ts";
import { RESERVED } from "../../../codegen/lower/reserved.ts";
import { PUBLIC_VALUES } from "../../../codegen/print/public_names.ts";
import { PUBLIC_TYPES } from "../../../codegen/print/gen/typings.ts";
import { sequence } from "../../../fixtures/constructs.ts";
import { answering, fixture, generateFrom, moduleOf, output, ROOT, tsc } from "../../support/project.ts";
import { BUNDLE_BUDGET, clientBundle } from "../../support/size.ts";
import { echoWsdl, envelope, wsdlOf } from "../../support/wsdl.ts";

const declaredIn = ({ files }) => [...files["types.ts"].matchAll(/^export \w+ (\S+)/gm)].map((match) => match[1]);
const type = (name, content = "") => `<complexType name="${name}">${content}</complexType>`;

Deno.test("the list of files, the typings and tests/api.txt are fresh; if not, run `deno task embed`", async () => {
  for (const [file, print] of GENERATED) assert.ok(readFileSync(file, "utf8") === await print(), file.href);
});

Deno.test("a type keeps its name where it can, and otherwise gets one that unrelated changes leave alone", async () => {
  const schemas = `<schema targetNamespace="http://example.com/billing/v2">${type("Room")}</schema>`;
  const globals =
    ["Room", "room", "Date", "string", "SoapFault", "a-b", "a_b", "Guest"].map((name) => type(name)).join("") +
    '<element name="Guest"><complexType><sequence><element name="bag"><complexType/></element></sequence></complexType></element>';
  const wsdl = (more) => echoWsdl('<sequence><element ref="t:Guest"/></sequence>', more + globals, { schemas });
  const names = [
    "Data",
    "Date_",
    "Guest",
    "Guest$Element",
    "Guest$Element$bag",
    "Room$billing_v2",
    "Room$urn_t",
    "SoapFault_",
    "a_b",
    "a_b$1wkiyoo",
    "room",
    "string_",
  ];
  assert.deepEqual(declaredIn(await generateFrom(wsdl(""))), names);
  assert.deepEqual(declaredIn(await generateFrom(wsdl(type("Aardvark")))), ["Aardvark", ...names]);
  assert.deepEqual([...PUBLIC_TYPES, ...PUBLIC_VALUES].filter((name) => !RESERVED.has(name) && name[0] !== "$"), []);
});

Deno.test("--operations keeps only the types that they reach", async () => {
  const wsdl = wsdlOf(
    `${
      type("X", sequence("y:t:Y")) + type("Y") + type("Z")
    }<element name="A" type="t:X"/><element name="AResponse" type="int"/><element name="B" type="t:Z"/><element name="BResponse" type="int"/>`,
    { operations: ["A", "B"] },
  );
  const module = await moduleOf(wsdl, { operations: ["A"] });
  assert.deepEqual([declaredIn(module), Object.keys(module.createClient())], [["X", "Y"], ["A"]]);
});

Deno.test("a WSDL's names, documentation and addresses stay text", async () => {
  const attack =
    "*/ globalThis.escaped = 1; /* &#10;// --&#10;&#x2028;` ${globalThis.escaped = 1} \\&quot;; @ts-expect-error";
  const note = `<annotation><documentation>${attack}</documentation></annotation>`;
  const globals =
    `<simpleType name="E${attack}">${note}<restriction base="string"><enumeration value="${attack}">${note}</enumeration><pattern value="${attack}"/></restriction></simpleType>`;
  const wsdl = echoWsdl(`${note}<attribute name="a" type="string" default="${attack}">${note}</attribute>`, globals)
    .replaceAll('operation name="Op"', () => `operation name="Op${attack}"`).replace('"Port"', () => `"${attack}"`)
    .replace("urn:Op", "a&quot;&#13;&#10;X-Evil: é").replace("127.0.0.1:9/", () => `127.0.0.1:9/${attack}`).replaceAll(
      '"urn:t"',
      '"urn:t&quot;&lt;"',
    );
  const { createClient, folder } = await moduleOf(wsdl, { validate: true });
  const fetch = answering(envelope("<OpResponse/>"));
  await Object.values(createClient({ fetch }))[0]();
  assert.equal(globalThis.escaped, undefined);
  assert.equal(fetch.requests[0].headers.get("soapaction"), '"a%22%0D%0AX-Evil: %C3%A9"');
  await output(Deno.execPath(), ["check", "--no-config", join(folder, "mod.ts")]);
});

Deno.test("output is the same each time, needs nothing outside its folder, and uses web APIs only", async () => {
  const [{ files }, again] = [await fixture("orders"), await fixture("orders")];
  assert.deepEqual(files, again.files);
  const code = Object.values(files).join("").replace(/\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
  assert.deepEqual(
    new Set(code.match(/(?<=from ")[^"]+(?=";)/g)),
    new Set(["./runtime.ts", "./tables.ts", "./types.ts"]),
  );
  // Base64 looks for Node's quick way, and does without it elsewhere.
  const portable = code.replace('Reflect.get(globalThis, "Buffer")', "");
  assert.equal(
    /\beval\(|new Function|\bDeno\.|["']node:|\bprocess\.|\bBuffer\b|: any\b/.exec(portable)?.[0],
    undefined,
  );
});

Deno.test("the reference client keeps to its size, and holds nothing that it does not use", async () => {
  const { code, gzipped } = await clientBundle((await fixture("user_guide")).folder);
  assert.ok(gzipped <= BUNDLE_BUDGET, `${gzipped} bytes`);
  assert.doesNotMatch(
    code,
    /multiRef|arrayType|totalDigits|wsse|MustUnderstand|Retry-After|alternatives|\$attributes|dateTime/i,
  );
});

Deno.test("runtime.ts holds only what the tables, the flags and the entry's exports reach", async () => {
  const runtimeOf = async (name, server) => (await fixture(name, { server })).files["runtime.ts"];
  assert.doesNotMatch(await runtimeOf("user_guide", false), /handlerFor|soapArray|const encoded|function facets/);
  assert.match(await runtimeOf("user_guide", true), /export function handlerFor/);
  assert.match(await runtimeOf("stock_encoded", false), /export const encoded/);
});

Deno.test("the client's types narrow, infer and refuse as documented", async () => {
  const { folder } = await fixture("orders");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(
    join(folder, "use.ts"),
    `
    import { createClient, createHandler, type Order, type SoapClient } from "./mod.ts";
    const client: SoapClient = createClient({ port: "Orders12", fetch, soapHeaders: { session: { token: "" } } });
    for await (const order of client.ListOrders.stream({}, ["orders", "order"])) order satisfies Order;
    (await client.GetOrder.withResponse({ id: 1n })).soapHeaders.quota satisfies number | undefined;
    await client.ListOrders().catch((error: unknown) => client.GetOrder.isFault(error, "NotFound") && error.detail.id satisfies bigint);
    createHandler({ SaveOrder: (order) => order }, { port: "Orders12" });
    createHandler({
      GetOrder: ({ id }, { soapHeaders }) => ({ id, customer: soapHeaders.session?.token ?? "", total: "1" }),
      SaveOrder: (order) => Promise.resolve(order),
      ListOrders: ({ count }) => ({ orders: count ? { order: [] } : {} }),
    });
    ${
      [
        'createClient({ port: "Nope" })',
        "createClient({ soapHeaders: { nope: 1 } })",
        "client.Nope()",
        "client.GetOrder()",
        'client.GetOrder({ id: "1" })',
        'client.ListOrders.stream({}, ["orders"])',
        'client.ListOrders.stream({}, ["nope"])',
        'client.GetOrder.isFault(0, "Nope")',
        "client.SaveOrder({} as Order, { soapHeaders: { session: { token: '' } } })",
        "createHandler({ Nope() {} })",
        "createHandler({ GetOrder: () => 1 })",
      ].map((call) => `// @ts-expect-error\n${call};`).join("\n")
    }
  `,
  );
  await tsc(folder, { noEmit: true, allowImportingTsExtensions: true });
});

Deno.test("a folder generated in format 1 with --runtime still works", async () => {
  const { createClient, createHandler } = await import(`${ROOT}fixtures/format1/mod.ts`);
  const { VALUE } = await import(`${ROOT}fixtures/format1/value.ts`);
  const handler = createHandler({ Op: (value) => value });
  assert.deepEqual(await createClient({ fetch: (url, init) => handler(new Request(url, init)) }).Op(VALUE), VALUE);
});
