import assert from "node:assert/strict";
import { generate } from "../../../mod.ts";
import { freePort, generateFrom, listen } from "../../support/project.ts";
import { echoWsdl, PREFIXES } from "../../support/wsdl.ts";

const WSDL = echoWsdl('<sequence><element name="a" type="int"/></sequence>');
const [INLINE] = /<schema [^]*<\/schema>/.exec(WSDL);
const SCHEMA = INLINE.replace("<schema", `$& ${PREFIXES}`);
const importing = (location) =>
  WSDL.replace(INLINE, `<schema><import namespace="urn:t" schemaLocation="${location}"/></schema>`);
const isTyped = ({ files }) => /\n {2}a: number;/.test(files["types.ts"]);
const NOWHERE = `http://127.0.0.1:${freePort()}/`;

Deno.test("an import that names an inner address is read from the WSDL's own, or from the catalog's URL", async () => {
  await using server = listen(({ url }) => {
    const [, location] = /wsdl=(.*)/.exec(url) ?? [];
    return new Response(location ? importing(NOWHERE + decodeURIComponent(location)) : SCHEMA);
  });
  const generated = await generate({ wsdl: `${server.url}outer/shop?wsdl=inner/shop%3Fxsd=1` });
  assert.ok(isTyped(generated));
  assert.match(generated.diagnostics[0].message, /inner\/shop.* cannot be read, so .*outer\/shop.* stands in/);
  const wsdl = `${server.url}shop?wsdl=types.xsd`;
  assert.ok(!isTyped(await generate({ wsdl })));
  for (const catalog of [{ [NOWHERE]: server.url }, { "urn:t": `${server.url}t.xsd` }]) {
    assert.ok(isTyped(await generate({ wsdl, catalog })));
  }
});

Deno.test("a download follows fetch's redirects, returns a gateway's cookie, and names where a login was asked for", async () => {
  await using locked = listen(() => new Response(null, { status: 401, headers: { "www-authenticate": "Basic" } }));
  await using server = listen(({ url, headers }) => {
    const step = new URL(url).pathname.slice(1);
    const to = (location, status = 302, more = {}) => new Response(null, { status, headers: { location, ...more } });
    if (step === "away") return to(locked.url);
    if (step === "choices") return to("/0", 300);
    if (step < 15) return to(`/${+step + 1}`);
    return headers.get("cookie") === "gate=1" ? new Response(WSDL) : to(url, 307, { "set-cookie": "gate=1" });
  });
  assert.ok(isTyped(await generate({ wsdl: `${server.url}0` })));
  const failure = async (path) => (await generate({ wsdl: server.url + path })).diagnostics[0].message;
  assert.match(await failure("choices"), /^answered HTTP 300/);
  assert.ok(
    (await failure("away")).startsWith(`redirects to ${locked.url}, which answered HTTP 401; a login goes only`),
  );
});

Deno.test("a copy from a browser's window is read, with a warning", async () => {
  const generated = await generateFrom(`This XML file has no style.\n- ${WSDL.replaceAll("\n<w:", "\n- <w:")}`);
  assert.ok(isTyped(generated));
  assert.deepEqual(generated.diagnostics.map(({ message }) => /browser/.test(message)), [true]);
});

Deno.test("a saved answer of WS-MetadataExchange is read as the documents that it holds", async () => {
  const sections = [INLINE, importing(`${NOWHERE}?xsd=1`)].map((each) =>
    `<m:MetadataSection>${each}</m:MetadataSection>`
  );
  const metadata = `<m:Metadata xmlns:m="http://schemas.xmlsoap.org/ws/2004/09/mex" ${PREFIXES}>${
    sections.join("")
  }</m:Metadata>`;
  for (const text of [metadata, `<e:Envelope xmlns:e="urn:e"><e:Body>${metadata}</e:Body></e:Envelope>`]) {
    const generated = await generateFrom(text);
    assert.deepEqual([isTyped(generated), generated.diagnostics], [true, []]);
  }
});
