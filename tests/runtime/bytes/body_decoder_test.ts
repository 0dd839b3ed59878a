import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { BodyDecoder } from "../../../runtime/bytes/body_decoder.ts";

const XML = "<s:Envelope>Zoë</s:Envelope>";
const declared = (charset) => `<?xml version="1.0" encoding="${charset}"?>${XML}`;

/** What a body decodes to. That is checked to be the same where it comes byte by byte. */
function decoded(bytes, contentType = "text/xml", charset = undefined) {
  const [whole, bytewise] = [[bytes], Array.from(bytes, (byte) => [byte])].map((chunks) => {
    const result = { text: "", warnings: [], attachments: [] };
    const sink = { ended: false, write: (text) => result.text += text };
    const warn = (message) => result.warnings.push(message);
    const decoder = new BodyDecoder(sink, { contentType, charset, attachments: result.attachments, warn });
    for (const chunk of chunks) decoder.write(Uint8Array.from(chunk), false);
    decoder.write(new Uint8Array(), true);
    return result;
  });
  assert.deepEqual(bytewise, whole);
  return whole;
}

Deno.test("the charset is the option's, the byte-order mark's, the Content-Type's or the declaration's, in turn", () => {
  const latin1 = "text/xml; charset=iso-8859-1";
  assert.equal(decoded(Buffer.from(XML)).text, XML);
  assert.equal(decoded(Buffer.from(declared("latin1"), "latin1")).text, declared("latin1"));
  assert.equal(decoded(Buffer.from(declared("koi8-r"), "latin1"), latin1).text, declared("koi8-r"));
  assert.equal(decoded(Buffer.from(`\ufeff${XML}`), latin1).text, XML);
  assert.equal(decoded(Buffer.from(`\ufeff${XML}`, "utf16le"), latin1).text, XML);
  assert.equal(decoded(Buffer.from(XML), latin1, "utf-8").text, XML);
});

Deno.test("where just one label is UTF-8, the bytes decide, and only a wrong Content-Type is a departure", () => {
  const stated = "text/xml; charset=utf-8";
  assert.deepEqual(decoded(Buffer.from(declared("latin1")), stated).warnings, []);
  const { text, warnings } = decoded(Buffer.from(declared("latin1"), "latin1"), stated);
  assert.deepEqual([text, warnings.length], [declared("latin1"), 1]);
});

Deno.test("bytes that are not of their charset are refused, never replaced", () => {
  assert.throws(() => decoded(Buffer.from(XML, "latin1")), { name: "DecodeError", message: /as utf-8/ });
  assert.throws(() => decoded(Buffer.from(XML), "text/xml; charset=none"), { name: "DecodeError", message: /as none/ });
});

Deno.test("text before the envelope is skipped with a warning, and white space without one", () => {
  assert.deepEqual(decoded(Buffer.from(`\n\n${XML}`)), { text: XML, warnings: [], attachments: [] });
  const { text, warnings } = decoded(Buffer.from(`<b>Notice</b>: é\n${XML}`));
  assert.deepEqual([text, warnings], [XML, ["text before the envelope is skipped"]]);
});

Deno.test("a multipart body gives its root as text and the rest as attachments, even under a wrong Content-Type", () => {
  const body = Buffer.from(
    `--b\r\nContent-Type: text/xml; charset=latin1\r\n\r\n${XML}\r\n` +
      "--b\r\nContent-ID: <1>\r\nContent-Type: image/png\r\n\r\n\xff\0\r\n--b--",
    "latin1",
  );
  const attachments = [{ id: "1", contentType: "image/png", bytes: Uint8Array.of(255, 0) }];
  for (const contentType of ['multipart/related; boundary="b"', "text/xml"]) {
    assert.deepEqual(decoded(body, contentType), { text: XML, warnings: [], attachments });
  }
});

Deno.test("a usual start is read as any other is, whatever stands beside it", () => {
  const types = ["", "text/xml", 'text/xml;charset="UTF-8"; action="a"', "text/xml; Charset = latin1"];
  for (const type of [...types, 'application/soap+xml; action="charset=utf-8;"; charset=latin1']) {
    for (const xml of [XML, declared("UTF-8"), `<?xml version='1.0' ?>\n${XML}`]) {
      const isLatin1 = type.includes("latin1") && !xml.includes("encoding");
      assert.equal(decoded(Buffer.from(xml, isLatin1 ? "latin1" : "utf8"), type).text, xml);
      assert.equal(decoded(Buffer.from(xml, "latin1"), type, "latin1").text, xml);
    }
  }
});
