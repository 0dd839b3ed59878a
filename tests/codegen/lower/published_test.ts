import assert from "node:assert/strict";
import { join } from "node:path";
import { compile } from "../../../codegen/compile.ts";
import { publishedWsdl } from "../../../codegen/lower/published.ts";
import { addonOf, folderOf, moduleOf } from "../../support/project.ts";
import { echoWsdl, PREFIXES } from "../../support/wsdl.ts";

const schema = (content) => `<schema ${PREFIXES} targetNamespace="urn:o">${content}</schema>`;

/** The published documents, with each gap written out in brackets. */
async function published(files, options = {}) {
  const { tables } = await compile({ wsdl: join(folderOf(files), "service.wsdl"), offline: true, ...options });
  const textOf = (piece) => typeof piece === "object" ? `[${piece.port} ${piece.address}]` : `[${piece}]`;
  return publishedWsdl(tables).documents.map((pieces) =>
    pieces.map((piece) => typeof piece === "string" ? piece : textOf(piece)).join("")
  );
}

Deno.test("each import and include leads to a published document, also in a circle", async () => {
  const [wsdl, first, second, ...others] = await published({
    "service.wsdl": echoWsdl("", `<import id='schemaLocation="no"' namespace="urn:o"\r\n schemaLocation = 'x/a.xsd'/>`),
    "x/a.xsd": schema('<include schemaLocation="b.xsd"/>'),
    "x/b.xsd": schema('<include schemaLocation="a.xsd"/>'),
  });
  assert.match(wsdl, /<import id='schemaLocation="no"' namespace="urn:o" schemaLocation="\[1\]"\/>/);
  assert.deepEqual([first, second, others], [
    schema('<include schemaLocation="[2]"/>'),
    schema('<include schemaLocation="[1]"/>'),
    [],
  ]);
});

Deno.test("an import that the catalog gives by namespace gains a location", async () => {
  const catalog = { "urn:o": join(folderOf({ "o.xsd": schema("") }), "o.xsd") };
  const [wsdl] = await published({ "service.wsdl": echoWsdl("", '<import namespace="urn:o"/>') }, { catalog });
  assert.match(wsdl, /<import schemaLocation="\[1\]" namespace="urn:o"\/>/);
});

Deno.test("an import that could not be read loses its location", async () => {
  const link = '<import namespace="urn:o" schemaLocation="http://ada:secret@127.0.0.1:9/o.xsd"/>';
  const documents = await published({ "service.wsdl": echoWsdl("", link) });
  assert.deepEqual(documents.map((text) => /<import.*?>/.exec(text)[0]), ['<import namespace="urn:o"/>']);
});

Deno.test("a standard schema is published only where its import has a location", async () => {
  const ns = "http://schemas.xmlsoap.org/soap/encoding/";
  const withLink = (rest) => published({ "service.wsdl": echoWsdl("", `<import namespace="${ns}" ${rest}/>`) });
  assert.match((await withLink(`schemaLocation="${ns}"`))[1], /name="Array"/);
  assert.equal((await withLink("")).length, 1);
});

Deno.test("a port's address is a gap, also in WCF's reference and for a port that is not SOAP", async () => {
  const reference =
    '<a:EndpointReference xmlns:a="urn:a"><a:Address> http://inner/?a&amp;b </a:Address></a:EndpointReference>';
  const other = '<w:port name="Get" binding="t:None"><o:address location="http://inner/get"/></w:port>';
  const [wsdl] = await published({ "service.wsdl": echoWsdl("").replace("</w:port>", `${reference}$&${other}`) });
  assert.deepEqual(wsdl.match(/(location="|Address>)\[.*?\]["<]/g), [
    'location="[Port http://127.0.0.1:9/]"',
    "Address>[Port http://inner/?a&b]<",
    'location="[ http://inner/get]"',
  ]);
});

Deno.test("a handler serves the add-on's documents at its own address", async () => {
  const module = await moduleOf({
    "service.wsdl": echoWsdl("", '<import namespace="urn:o" schemaLocation="a.xsd"/>'),
    "a.xsd": schema("<!-- ` ${} \\ \u2028 -->"),
  }, { with: ["wsdl"] });
  const handler = module.createHandler({}, { wsdl: (await addonOf(module, "wsdl")).wsdl });
  const get = async (url) => await (await handler(new Request(url))).text();
  const wsdl = await get("http://127.0.0.1:8/shop?wsdl");
  assert.match(wsdl, /address location="http:\/\/127.0.0.1:8\/shop"/);
  assert.equal(await get(/schemaLocation="(.*?)"/.exec(wsdl)[1]), schema("<!-- ` ${} \\ \u2028 -->"));
});
