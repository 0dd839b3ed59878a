import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { compile } from "../../../codegen/compile.ts";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { generate } from "../../../mod.ts";
import { bytesOf, folderOf, generateFrom, listen } from "../../support/project.ts";
import { definitions, echoWsdl, PREFIXES } from "../../support/wsdl.ts";

const schema = (content: string, ns = "urn:o") =>
  `<schema ${PREFIXES} ${ns && `targetNamespace="${ns}"`}>${content}</schema>`;
const importing = (location: string) =>
  echoWsdl(sequence("a:o:A"), `<import namespace="urn:o" schemaLocation="${location}"/>`);
const TYPES = schema(
  `<complexType name="A"><annotation><documentation>Grüße</documentation></annotation>${
    sequence("n:int")
  }</complexType>`,
);
const CLEAN = await generateFrom({ "service.wsdl": importing("types.xsd"), "types.xsd": TYPES });

function assertClean({ files, diagnostics }) {
  assert.deepEqual([files, diagnostics], [CLEAN.files, []]);
}

function errorOf({ files, diagnostics }) {
  assert.deepEqual([files, diagnostics.at(-1).severity], [{}, "error"]);
  return diagnostics.at(-1);
}

Deno.test("files as people save them give the same output as a clean one", async () => {
  const utf16 = (text) => new Uint8Array(Uint16Array.from(text, (c) => c.charCodeAt(0)).buffer);
  const latin = (text) => Uint8Array.from(text, (c) => c.charCodeAt(0));
  const contents = [
    `\ufeff${TYPES}`,
    utf16(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${TYPES}`),
    latin(`<?xml version="1.0" encoding="windows-1252"?>${TYPES}`),
    latin(TYPES),
    `<?xml version="1.0" encoding="utf-16"?>${TYPES}`,
    `\r\n\r\n<?xml version="1.0"?>\r\n${TYPES.replaceAll("><", ">\r\n<")}\r\n`,
    `<!-- a --><!DOCTYPE schema PUBLIC "-//W3C//DTD" "XMLSchema.dtd" [ <!-- it's ]> --> <!ENTITY a "]>"> ]>${TYPES}`,
    TYPES.replace("ü", "&#xFC;").replace(
      "</annotation>",
      "<appinfo><constructor><__proto__/></constructor></appinfo>$&",
    ),
  ];
  assert.match(CLEAN.files["types.ts"], /Grüße/);
  for (const content of contents) {
    assert.deepEqual(
      (await generateFrom({ "service.wsdl": importing("types.xsd"), "types.xsd": content })).files,
      CLEAN.files,
    );
  }
  const locations = {
    "my xsd\\types.xsd": "my xsd/types.xsd",
    "my%20xsd/t.xsd": "my xsd/t.xsd",
    "XSD/Types.XSD": "xsd/types.xsd",
    "a.svc?xsd=1": "a.svc?xsd=1",
    "file:///C:/work/t.xsd": "t.xsd",
  };
  for (const [location, path] of Object.entries(locations)) {
    assertClean(await generateFrom({ "service.wsdl": importing(location), [path]: TYPES }));
  }
});

Deno.test("what is not a WSDL is called by its name, and broken XML has its position", async () => {
  const wsdl = echoWsdl(sequence("a:int"));
  const cases = [
    ["<!DOCTYPE html>\n<html><body>Log in<br></body>", /HTML page/],
    ["<feed/>", /is not a WSDL: its root is <feed>/],
    ["", /empty/],
    ['{"openapi":"3.0.0"}', /JSON/],
    [wsdl.slice(0, wsdl.indexOf("<w:service")), /cut off/],
    [wsdl.slice(0, -5), /cut off/],
    [
      `<!DOCTYPE a [<!ENTITY n SYSTEM "n.txt">]>${wsdl.replace('name="a"', 'name="&n;"')}`,
      /not in this file's DOCTYPE/,
    ],
    [
      echoWsdl(
        "",
        '<group name="G"><sequence><group ref="t:G"/></sequence></group><complexType name="X"><group ref="t:G"/></complexType>',
      ),
      /in terms of itself/,
    ],
  ];
  for (const [text, message] of cases) assert.match(errorOf(await generateFrom(text)).message, message);
  const { line, column } = errorOf(await generateFrom(wsdl.replace("</sequence>", "\n  </sequenz>")));
  assert.deepEqual([line, column], [5, 3]);
});

Deno.test("include, chameleon include, redefine and cycles", async () => {
  const { files, diagnostics } = await generateFrom({
    "service.wsdl": importing("a.xsd"),
    "a.xsd": schema(`<include schemaLocation="sub/plain.xsd"/><redefine schemaLocation="b.xsd">
      <complexType name="A"><complexContent><extension base="o:A">${
      sequence("added:o:Plain")
    }</extension></complexContent></complexType>
      <group name="G"><sequence><group ref="o:G"/>${elements("second:int")}</sequence></group></redefine>`),
    "b.xsd": schema(
      `<include schemaLocation="a.xsd"/><complexType name="A"><group ref="o:G"/></complexType><group name="G">${
        sequence("first:int")
      }</group>`,
    ),
    "sub/plain.xsd":
      '<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema"><x:simpleType name="Plain"><x:list itemType="Item"/></x:simpleType><x:simpleType name="Item"><x:restriction base="x:int"/></x:simpleType></x:schema>',
  });
  assert.deepEqual(diagnostics, []);
  assert.match(
    files["types.ts"],
    /interface A \{\n {2}first: number;\n {2}second: number;\n {2}added: Plain;\n\}[^]*type Plain = Item\[\]/,
  );
});

Deno.test("wsdl:import brings in messages and port types", async () => {
  const [abstract, concrete] = importing("types.xsd").split(/(?=<w:binding)/);
  const files = {
    "service.wsdl": definitions("", `<w:import location="abstract"/>${concrete.replace("</w:definitions>", "")}`),
    "abstract": `${abstract}</w:definitions>`,
    "types.xsd": TYPES,
  };
  assertClean(await generateFrom(files));
});

Deno.test("the standard schemas are known without a download", async () => {
  const imports =
    '<import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>';
  const prefixes =
    'xmlns:m="http://www.w3.org/2005/05/xmlmime" xmlns:x="http://www.w3.org/2004/08/xop/include" xmlns:r="http://ws-i.org/profiles/basic/1.1/xsd" xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"';
  const content = `<sequence>${
    elements("a:m:base64Binary b:r:swaRef c:enc:int")
  }<element ref="x:Include"/><element ref="schema"/></sequence><attribute ref="xml:lang"/><attribute ref="e:mustUnderstand"/>`;
  const { files, diagnostics } = await generateFrom(echoWsdl(content, imports, { attributes: prefixes }));
  assert.deepEqual(diagnostics, []);
  assert.match(
    files["types.ts"],
    /c: number;\n {2}Include: Include;\n {2}schema: XmlValue;\n {2}lang\?: string;\n {2}mustUnderstand\?: boolean;/,
  );
});

Deno.test("an import that cannot be read is an error only where something needs it", async () => {
  assert.match(errorOf(await generateFrom(importing("gone.xsd"))).message, /"gone.xsd" cannot be found/);
  assert.match(errorOf(await generateFrom(importing("http://127.0.0.1:9/t.xsd"))).message, /--offline.*--catalog/);
  const { files, diagnostics } = await generateFrom(importing("gone.xsd").replace("o:A", "int"));
  assert.deepEqual(["mod.ts" in files, diagnostics.map(({ severity }) => severity)], [true, ["warning"]]);
});

Deno.test("the catalog maps a URL or a prefix, and never leads out of its folder", async () => {
  const folder = folderOf({
    "copy/v1/t.xsd": schema('<include schemaLocation="../more.xsd"/>'),
    "copy/more.xsd": TYPES,
    "secret.xsd": TYPES,
  });
  const mapped = (location, url, path) =>
    generateFrom(importing(`http://127.0.0.1:9/${location}`), {
      catalog: { [`http://127.0.0.1:9/${url}`]: join(folder, path) },
    });
  assertClean(await mapped("s?xsd=1", "s?xsd=1", "copy/v1/t.xsd"));
  assertClean(await mapped("x/v1/t.xsd", "x/", "copy"));
  assert.match(errorOf(await mapped("x/..%2fsecret.xsd", "x/", "copy")).message, /leads out/);
});

Deno.test("a download follows redirects, and sends headers to the WSDL's own origin only", async () => {
  const seen = [];
  const note = (name, request) => seen.push(`${name}${new URL(request.url).pathname} ${request.headers.get("x-key")}`);
  await using other = listen((request) => (note("other", request), new Response(TYPES)));
  await using own = listen((request) => {
    note("own", request);
    const target =
      { "/service": `${own.url}new/service`, "/new/types": `${other.url}types` }[new URL(request.url).pathname];
    return target ? Response.redirect(target) : new Response(importing("types"));
  });
  assertClean(await generate({ wsdl: `${own.url}service`, headers: { "x-key": "k" } }));
  assert.deepEqual(seen, ["own/service k", "own/new/service k", "own/new/types k", "other/types null"]);
  assert.match(errorOf(await generate({ wsdl: own.url, offline: true })).message, /--offline/);
  assert.equal(seen.length, 4);
});

Deno.test("a download that fails or stalls says so, and a remote document cannot read a local file", async () => {
  const local = pathToFileURL(join(folderOf({ "t.xsd": TYPES }), "t.xsd")).href;
  await using server = listen(({ url }) => ({
    "/file": () => new Response(importing(local)),
    "/hop": () => new Response(null, { status: 302, headers: { location: local } }),
    "/locked": () => new Response("", { status: 401 }),
    "/stall": () => new Response(new ReadableStream({ start: (controller) => controller.enqueue(bytesOf("<")) })),
  }[new URL(url).pathname]()));
  const cases = { file: /may not read local files/, hop: /other than an http/, locked: /401.*--header/ };
  for (const [path, message] of Object.entries(cases)) {
    assert.match(errorOf(await generate({ wsdl: server.url + path })).message, message);
  }
  assert.match(
    errorOf(await generate({ wsdl: `${server.url}stall`, timeoutMs: 50 })).message,
    /no answer within 50 ms/,
  );
});

Deno.test("each of the generator's limits refuses by its name", async () => {
  const files = { "service.wsdl": importing("types.xsd"), "types.xsd": TYPES };
  for (const [name, limit] of Object.entries({ documentBytes: 500, documents: 1, nesting: 3 })) {
    assert.match(
      errorOf(await generateFrom(files, { limits: { [name]: limit } })).message,
      RegExp(`limits.${name} \\(${limit}\\)`),
    );
  }
  const range = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");
  assert.match(
    errorOf(await generateFrom(echoWsdl("", range(999, (i) => restriction(`S${i}`, `t:S${i + 1}`, {}))))).message,
    /limits.nesting/,
  );
  const doubling = range(
    40,
    (i) =>
      `<group name="G${i}"><sequence>${
        i < 39 ? `<group ref="t:G${i + 1}"/>`.repeat(2) : elements("a:int")
      }</sequence></group>`,
  );
  assert.match(
    errorOf(await generateFrom(echoWsdl('<group ref="t:G0"/>', doubling))).message,
    /more than \d+ particles/,
  );
});

Deno.test("a later run parses only the documents that changed", async () => {
  const folder = folderOf({ "service.wsdl": importing("types.xsd"), "types.xsd": TYPES });
  const parsed = new Map();
  const roots = async () => (await compile({ wsdl: join(folder, "service.wsdl") }, { parsed }), [...parsed.values()]);
  const before = await roots();
  Deno.writeTextFileSync(join(folder, "types.xsd"), TYPES.replace("int", "long"));
  assert.deepEqual((await roots()).map((root, i) => root === before[i]), [true, false]);
});

Deno.test("a redefined type stays in its base's family", async () => {
  const derived = (base) =>
    `<complexType name="B"><complexContent><extension base="o:${base}"/></complexContent></complexType>`;
  const { files } = await generateFrom({
    "service.wsdl": importing("a.xsd"),
    "a.xsd": schema(`<redefine schemaLocation="b.xsd">${derived("B")}</redefine>`),
    "b.xsd": schema(`<complexType name="A"/>${derived("A")}`),
  });
  assert.match(files["types.ts"], /type A\$Any =\n {2}\| A\n {2}\| \(B & /);
});

Deno.test("an import that cannot be read is named, unless --schema gives a file of its name", async () => {
  const schema = (ns, content) =>
    `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${ns}">${content}</schema>`;
  const other = schema("urn:o", '<element name="B" type="string"/>');
  const main = schema("urn:m", '<import namespace="urn:o" schemaLocation="gone/Parts.xsd"/><element name="A"/>');
  const folder = folderOf({ "main.xsd": main, "receipt.xsd": other, "parts.xsd": other });
  const warningsWith = async (name) => {
    const { diagnostics } = await generateFrom(main, { schemas: [`${folder}/${name}`], format: false });
    return diagnostics.filter(({ severity }) => severity === "warning").map(({ message }) => message).join();
  };
  assert.match(await warningsWith("receipt.xsd"), /gone\/Parts\.xsd/);
  assert.equal(await warningsWith("parts.xsd"), "");
});

Deno.test("the error for a .xsd that is no schema speaks of no WSDL", async () => {
  for (const text of ["{}", "notes", "<schema/>"]) {
    const { diagnostics } = await generate({ wsdl: join(folderOf({ "a.xsd": text }), "a.xsd") });
    assert.match(diagnostics.at(-1).message, /^(?!.*WSDL).*name an XML Schema$/);
  }
});
