import assert from "node:assert/strict";
import { sequence } from "../../../fixtures/constructs.ts";
import { answering, bytesOf } from "../../support/project.ts";
import { readerOf, resultOf } from "../../support/replies.ts";
import { envelope } from "../../support/wsdl.ts";

const read = await readerOf(`${sequence("s:string* n:int?! v:anyType?")}<attribute name="a" type="string"/>`);
const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));

Deno.test("a character that XML does not allow reads as itself, wherever it stands", async () => {
  const cases = [
    [resultOf("<s>a&#x1F;b&#0;</s>"), { s: ["a\x1fb\0"] }],
    [resultOf("<s>a\x0bb</s>"), { s: ["a\x0bb"] }],
    [resultOf("<s><![CDATA[\x01]]></s>"), { s: ["\x01"] }],
    [resultOf("<s>&#xD83C;&#57166;</s>"), { s: ["🍎"] }],
    [resultOf("", 'a="&#2;\x03&#xD83C;&#xDF4E;"'), { a: "\x02\x03🍎" }],
    [resultOf("", "", "<o:h>\x01</o:h>"), {}],
    [resultOf(`${"<s>ok</s>".repeat(20)}<s>\x01</s>`), { s: [...Array(20).fill("ok"), "\x01"] }],
  ];
  for (const [reply, expected] of cases) {
    const [value, [warning]] = await read(reply);
    assert.deepEqual(value, expected);
    assert.match(warning, /holds U\+\w{4}, which XML does not allow|two references to surrogates/);
  }
  assert.deepEqual(await read(`<?xml version="1.1"?>${resultOf("<s>&#1;</s>")}`), [{ s: ["\x01"] }, []]);
  for (const text of ["&#xD83C;", "&#xDF4E;&#xD83C;", "a & b", "&#x110000;"]) {
    await assert.rejects(read(resultOf(`<s>${text}</s>`)), { name: "DecodeError", message: /malformed/ });
  }
  const fault = envelope("<e:Fault><faultcode>e:Server</faultcode><faultstring>a&#x1B;b</faultstring></e:Fault>");
  await assert.rejects(read(fault), { name: "SoapFault", reason: "a\x1bb" });
});

Deno.test("a name with an undeclared prefix is matched by its local part", async () => {
  const reply = '<z:Envelope><z:Body><y:OpResponse y:a="1"><y:s>b</y:s><y:n xsi:nil="true"/>' +
    '<y:v xsi:type="xsd:int">2</y:v></y:OpResponse></z:Body></z:Envelope>';
  const [value, warnings] = await read(reply);
  assert.deepEqual([value, warnings[0]], [
    { a: "1", s: ["b"], n: null, v: 2 },
    "the prefix of z:Envelope is not declared",
  ]);
});

Deno.test("text around a whole envelope is skipped", async () => {
  const reply = resultOf("<s>é</s>");
  const notice = "<br />\n<b>Notice</b>: a & b <!-- <x:Envelope> --> ";
  const before = [
    notice + reply,
    `${notice.repeat(99)}<?xml version="1.0"?>${reply}`,
    `<?xml version="1.0"?>1${reply}`,
  ];
  for (const text of before) {
    assert.deepEqual(await read(text), [{ s: ["é"] }, ["text before the envelope is skipped"]]);
  }
  const after = [
    `${reply}0.03 s`,
    `${reply}<script>1 < 2</script>`,
    `${reply}\0\0`,
    Uint8Array.of(...bytesOf(reply), 0xff, 1),
  ];
  for (const text of after) assert.deepEqual(await read(text), [{ s: ["é"] }, ["text after the envelope is skipped"]]);
  assert.deepEqual((await read(Uint8Array.of(...latin1("café"), ...bytesOf(reply))))[0], { s: ["é"] });
  assert.deepEqual(await read(`\ufeff\ufeff\n<!-- a -->${reply}<!-- b -->\n`), [{ s: ["é"] }, []]);
  await assert.rejects(read("<p>Sign in</p>".repeat(999)), { name: "HttpError" });
  await assert.rejects(read(notice.repeat(99) + reply.slice(0, -9)), { name: "DecodeError", message: /cut off/ });
});

Deno.test("where the Content-Type and the declaration disagree about UTF-8, the bytes decide", async () => {
  const cases = [
    [bytesOf, "UTF-8", "ISO-8859-1", 1],
    [latin1, "ISO-8859-1", "utf-8", 1],
    [bytesOf, "ISO-8859-1", "utf-8", 0],
    [latin1, "UTF-8", "ISO-8859-1", 0],
  ];
  for (const [encode, declared, stated, departures] of cases) {
    // In Latin-1, the first two characters are also valid UTF-8.
    const bytes = encode(`<?xml version="1.0" encoding="${declared}"?>${resultOf("<s>Ã©</s><s>é</s>")}`);
    const [value, warnings] = await read(bytes, `text/xml; charset=${stated}`);
    assert.deepEqual([value, warnings.length], [{ s: ["Ã©", "é"] }, departures]);
    const fetch = answering(bytes, { headers: { "content-type": `text/xml; charset=${stated}` } });
    assert.deepEqual(await Array.fromAsync(read.stub.createClient({ fetch }).Op.stream({}, ["s"])), ["Ã©", "é"]);
  }
});

Deno.test("the option charset overrides what a reply says, and the error names it", async () => {
  const bytes = latin1(`<?xml version="1.0" encoding="UTF-8"?>${resultOf("<s>\x80é</s>")}`);
  await assert.rejects(read(bytes, "text/xml; charset=utf-8"), { path: "s[0]", message: /`charset`/ });
  assert.deepEqual(await read(bytes, "text/xml; charset=utf-8", { charset: "windows-1252" }), [{ s: ["€é"] }, []]);
});

Deno.test("a handler is strict about all this unless told otherwise", async () => {
  const post = async (options) => {
    const request = new Request("http://127.0.0.1/", { method: "POST", body: `junk${envelope("<t:In/>")}` });
    return (await read.stub.createHandler({ Op: () => ({}) }, options)(request)).status;
  };
  assert.deepEqual([await post({}), await post({ strict: false })], [500, 200]);
});

Deno.test("a DIME reply is called by its name", async () => {
  await assert.rejects(read("\x0e\x20\0\0", "application/dime"), { name: "DecodeError", message: /DIME/ });
});
