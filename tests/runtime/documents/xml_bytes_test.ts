import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { xmlBytesIn } from "../../../runtime/documents/xml_bytes.ts";

const binary = (xml, charset) => Buffer.from(xmlBytesIn(xml, charset)).toString("latin1");
const content = (xml, charset) => binary(xml, charset).replace(/^<\?xml.*?\?>/, "");

Deno.test("a character that the charset lacks becomes a reference, in text, attributes and CDATA", () => {
  assert.equal(
    content(`<ñ a="ñ€" b='>😀'>ñÿ€\x85<![CDATA[<ñ€]]></ñ>`, "ISO-8859-1"),
    `<ñ a="ñ&#8364;" b='>&#128512;'>ñÿ&#8364;&#133;<![CDATA[<ñ]]>&#8364;<![CDATA[]]></ñ>`,
  );
});

Deno.test("each charset has its own bytes", () => {
  const cases = [["windows-1252", "\x80\xf1"], ["ISO-8859-15", "\xa4\xf1"], ["US-ASCII", "&#8364;&#241;"]];
  for (const [charset, text] of cases) assert.equal(content("<a>€ñ</a>", charset), `<a>${text}</a>`);
});

Deno.test("UTF-8 and UTF-16 need no references", () => {
  for (const charset of ["UTF-8", "UTF-16", "UTF-16BE"]) {
    const text = new TextDecoder(charset).decode(xmlBytesIn("<a>€😀</a>", charset));
    assert.equal(text, `<?xml version="1.0" encoding="${charset}"?><a>€😀</a>`);
  }
});

Deno.test("a document's own declaration is replaced", () => {
  assert.equal(
    binary(`\ufeff<?xml version='1.1' encoding="UTF-8" standalone="no"?>\n<a/>`, "ISO-8859-1"),
    `<?xml version='1.1' encoding="ISO-8859-1" standalone="no"?>\n<a/>`,
  );
});

Deno.test("a character that no reference can stand for is refused", () => {
  for (const xml of ["<д/>", '<a><!-- "€" --></a>', '<?a "€"?><a/>', "<a>\ud800</a>"]) {
    assert.throws(() => xmlBytesIn(xml, "ISO-8859-1"), { name: "EncodeError" }, xml);
  }
});

Deno.test("an unknown charset is refused", () => {
  for (const charset of ["klingon", " utf-8"]) assert.throws(() => xmlBytesIn("<a/>", charset), { name: "TypeError" });
});
