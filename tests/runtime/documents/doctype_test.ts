import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const { readXml, streamXml, writeXml } = await documentsOf(
  schemaOf(rootOf("tune", `<sequence>${elements("bar:string*")}</sequence>`)),
);
const BODY = '<tune xmlns="urn:t"><bar>one</bar></tune>';
const PROLOGS = [
  "<!DOCTYPE tune>",
  '<?xml version="1.0"?>\n<!-- a --><?b c?>\n<!DOCTYPE tune PUBLIC "-//A//DTD > B//EN" \'http://127.0.0.1:1/>.dtd\'>\n',
  `<!DOCTYPE tune [ <!-- it's ]> --> <?it's ]>?> <!ENTITY a "]>"> <!ELEMENT tune ANY> ] >`,
  `<!DOCTYPE tune [${"<!ELEMENT a ANY>".repeat(200)}]>`,
];
const streamed = (body) => Array.fromAsync(streamXml("tune", body, ["bar"]));

Deno.test("a DOCTYPE is skipped, whatever it holds", () => {
  for (const prolog of PROLOGS) assert.deepEqual(readXml("tune", prolog + BODY, { strict: true }), { bar: ["one"] });
});

Deno.test("a stream skips a DOCTYPE wherever a chunk ends", async () => {
  for (const prolog of PROLOGS) assert.deepEqual(await streamed(ReadableStream.from([...prolog + BODY])), ["one"]);
});

Deno.test("records after a long DOCTYPE come before the stream ends", async () => {
  const chunks = [PROLOGS[3].slice(0, -2), ']><tune xmlns="urn:t">', ...Array(999).fill("<bar>one</bar>")].values();
  for await (const _ of streamXml("tune", { [Symbol.asyncIterator]: () => chunks }, ["bar"])) break;
  assert.ok([...chunks].length > 500);
});

Deno.test("an entity is an error that names it, even where the DOCTYPE declares it", () => {
  const doctype = '<!DOCTYPE tune [<!ENTITY flat "b"><!ENTITY file SYSTEM "tune.txt">]>\n';
  for (const [from, to, name] of [["one", "&amp;&flat;", "flat"], ["<bar>", '<bar key="&file;">', "file"]]) {
    const message = RegExp(`the entity &${name}; is undefined`);
    assert.throws(() => readXml("tune", doctype + BODY.replace(from, to)), { name: "DecodeError", message, line: 2 });
  }
});

Deno.test("a DOCTYPE that never ends, or stands anywhere else, is refused", () => {
  assert.throws(() => readXml("tune", `<!DOCTYPE tune [${BODY}`), /cut off/);
  assert.throws(() => readXml("tune", `<!DOCTYPE a><!DOCTYPE a>${BODY}`), /DOCTYPE is not allowed/);
  assert.throws(() => readXml("tune", BODY.replace("one", "<!DOCTYPE a>")), /DOCTYPE is not allowed/);
});

Deno.test("writeXml puts a DOCTYPE between the declaration and the root", () => {
  const doctype = '<!DOCTYPE tune SYSTEM "tune.dtd">';
  assert.equal(writeXml("tune", { bar: ["one"] }, { doctype: 'tune SYSTEM "tune.dtd"' }), doctype + BODY);
  assert.equal(
    writeXml("tune", {}, { doctype, declaration: true, indent: true }),
    `<?xml version="1.0" encoding="UTF-8"?>\n${doctype}\n<tune xmlns="urn:t"></tune>`,
  );
});

Deno.test("writeXml refuses a doctype that is not one declaration", () => {
  for (const doctype of ["<!DOCTYPE a><b/>", "a><b", "<!DOCTYPE >", "<a>", 'a "']) {
    assert.throws(() => writeXml("tune", {}, { doctype }), { name: "TypeError" }, doctype);
  }
  assert.throws(() => writeXml("tune", {}, { doctype: "a\0" }), { name: "EncodeError" });
});
