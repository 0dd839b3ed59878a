import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements, sequence } from "../../../fixtures/constructs.ts";
import { split } from "../../support/fuzz.ts";
import { tsc } from "../../support/project.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const stub = await documentsOf(
  schemaOf(
    '<import namespace="urn:o" schemaLocation="o.xsd"/><import namespace="http://www.w3.org/2000/09/xmldsig#"/>' +
      rootOf(
        "Bill",
        `<sequence><element ref="basic:To"/>${elements("line:t:Line* note:t:Note? kind:QName?")}
        <element ref="ds:Signature"/><any namespace="urn:x"/></sequence><attribute name="unit" type="string" default="kg"/>`,
      ) + `<complexType name="Line">${sequence("n:int")}</complexType>
      <complexType name="Note" mixed="true">${sequence("b:string*")}</complexType><element name="Id" type="int"/>`,
    "urn:t",
    'xmlns:basic="urn:o" xmlns:ds="http://www.w3.org/2000/09/xmldsig#"',
  ).replace(' xmlns:o="urn:o"', ""),
  { with: ["xml", "xmldsig"], bundle: true },
  { "o.xsd": schemaOf(elements("To:string Id:string"), "urn:o").replace("xmlns:o=", "xmlns:basic=") },
);
const { readXml, streamXml, writeXml } = stub;
const BILL = { To: "Zoë😀", line: [{ n: 1 }, { n: 2 }] };
const XML =
  '<Bill xmlns="urn:t" xmlns:basic="urn:o"><basic:To>Zoë😀</basic:To><line><n>1</n></line><line><n>2</n></line></Bill>';

Deno.test("a document is written with the schemas' prefixes, and read with no default filled in", () => {
  assert.equal(writeXml("Bill", BILL), XML);
  const element = { name: "Id", namespace: "urn:t", children: ["7"] };
  for (const xml of [XML, Buffer.from(XML), Buffer.from(`\ufeff${XML}`, "utf16le")]) {
    assert.deepEqual(readXml("Bill", xml, { strict: true }), BILL);
  }
  assert.equal(readXml("{urn:t}Id", element), 7);
  assert.equal(
    readXml("To", Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><To xmlns="urn:o">ë</To>', "latin1")),
    "ë",
  );
  assert.throws(() => readXml("Id", element), /write "\{urn:t\}Id" or "\{urn:o\}Id"/);
  assert.throws(() => writeXml("Bil", BILL), /No global element/);
});

Deno.test("writing takes prefixes, a declaration, indentation and a schema's location", () => {
  const value = { To: "", line: [{ n: 1 }], note: { $items: [{ b: "x" }, { b: "y" }] } };
  assert.equal(
    writeXml("Bill", value, { declaration: true, indent: 1, schemaLocation: "t.xsd", prefixes: { "urn:o": "o" } }),
    `<?xml version="1.0" encoding="UTF-8"?>
<Bill xmlns="urn:t" xmlns:o="urn:o" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:t t.xsd">
 <o:To></o:To>
 <line>
  <n>1</n>
 </line>
 <note><b>x</b><b>y</b></note>
</Bill>`,
  );
  assert.equal(readXml("Bill", writeXml("Bill", { ...BILL, kind: "bare" })).kind, "bare");
  assert.throws(() => writeXml("Bill", { To: "", line: [{ n: "1" }] }), { name: "EncodeError", path: "line[0].n" });
});

Deno.test("bad input gets what a reply gets", () => {
  const refused = [
    [XML.replace(">2<", ">x<"), {}, /^line\[1\]\.n: "x" is not a valid int/],
    [XML.slice(0, -20), {}, /cut off/],
    ["<Other/>", {}, /expected Bill, got Other/],
    [XML, { limits: { depth: 2 } }, /limits\.depth/],
    [XML, { limits: { replyBytes: 9 } }, /limits\.replyBytes/],
    [XML.replace("<n>1</n>", ""), { strict: true }, /^line\[0\]\.n: is missing/],
    [Buffer.from(XML, "latin1"), {}, /cannot read the text as utf-8/],
  ];
  for (const [xml, options, message] of refused) {
    assert.throws(() => readXml("Bill", xml, options), { name: "DecodeError", message });
  }
});

Deno.test("a stream gives the same records at any split, and is cancelled when it is left", async () => {
  for (const size of [1, 7, 1000]) {
    const body = ReadableStream.from(split(Buffer.from(XML), [size]));
    assert.deepEqual(await Array.fromAsync(streamXml("Bill", body, ["line"])), BILL.line);
  }
  let isCancelled = false;
  const endless = new ReadableStream({
    start: (controller) => controller.enqueue(Buffer.from(XML.replace(/<line>.*/, ""))),
    pull: (controller) => controller.enqueue(Buffer.from("<line><n>1</n></line>".repeat(9))),
    cancel: () => void (isCancelled = true),
  });
  let count = 0;
  for await (const _ of streamXml("Bill", endless, ["line"], { limits: { recordBytes: 999 } })) {
    if (++count === 500) break;
  }
  assert.ok(isCancelled);
  await assert.rejects(streamXml("Bill", endless, ["To"]).next(), /no repeated element/);
});

Deno.test("a schema's folder has no HTTP and no SOAP, and the name types the value", async () => {
  for (const name of ["bundle.js", "xml.bundle.js", "xmldsig.bundle.js"]) {
    assert.doesNotMatch(stub.files[name], /fetch|Envelope|xmlsoap|\.headers|createClient/, name);
  }
  assert.doesNotMatch(stub.files["runtime.ts"], /\bfetch\b|xmlsoap|SoapFault|HttpError/);
  for (const entry of ["mod.ts", "bundle.js"]) {
    writeFileSync(
      join(stub.folder, `use_${entry.replace(/\..*/, "")}.ts`),
      `import { readXml, streamXml, writeXml } from "./${entry}";
      export const to: string = readXml("Bill", "").To;
      export const id: number = readXml("{urn:t}Id", "");
      export const lines: AsyncIterable<{ n: number }> = streamXml("Bill", new ReadableStream(), ["line"]);
      // @ts-expect-error: two elements have this local name
      readXml("Id", "");
      // @ts-expect-error: To is required
      writeXml("Bill", {});
      // @ts-expect-error: To is not repeated
      streamXml("Bill", new ReadableStream(), ["To"]);`,
    );
  }
  await tsc(stub.folder, { allowImportingTsExtensions: true, noEmit: true });
});
