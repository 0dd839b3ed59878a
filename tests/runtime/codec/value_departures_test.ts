import assert from "node:assert/strict";
import { sequence } from "../../../fixtures/constructs.ts";
import { answering } from "../../support/project.ts";
import { readerOf, resultOf } from "../../support/replies.ts";

const read = await readerOf(
  `${
    sequence("b:boolean? i:int* u:unsignedLong? d:date? t:dateTime? l:t:Flags? q:QName?")
  }<attribute name="a" type="short"/>`,
  '<simpleType name="Flags"><list itemType="boolean"/></simpleType>',
);

Deno.test("a text that is not of its type reads as the one value that it can mean", async () => {
  const cases = [
    ["<b> True </b>", { b: true }],
    ["<b>FALSE</b>", { b: false }],
    ["<i>14.0</i>", { i: [14] }],
    ["<i>-2147483649</i>", { i: [-2147483649] }],
    ["<u>-1</u>", { u: -1n }],
    ["<u>18446744073709551615.00</u>", { u: 18446744073709551615n }],
    ["<d>0000-00-00</d>", { d: "0000-00-00" }],
    ["<t>2023-02-29T00:00:00</t>", { t: "2023-02-29T00:00:00" }],
    ["<l>1 False</l>", { l: [true, false] }],
    ["<q>nowhere:name</q>", { q: "name" }],
  ];
  for (const [children, expected] of cases) {
    const [value, warnings] = await read(resultOf(children));
    assert.deepEqual([value, warnings.length], [expected, 1], children);
  }
  assert.deepEqual(await read(resultOf("", 'a="70000"')), [{ a: 70000 }, ['a: "70000" is not a valid short']]);
});

Deno.test("where there are two readings, the error names the patch", async () => {
  const patches = {
    "<i>1,5</i>": '{"Data.i": {"type": "string"}}',
    "<i>14.5</i>": '{"Data.i": {"type": "string"}}',
    "<b>1</b><b>0</b>": '{"Data.b": {"repeated": true}}',
  };
  for (const [children, patch] of Object.entries(patches)) {
    await assert.rejects(read(resultOf(children)), ({ message }) => message.endsWith(`--patch with ${patch}`));
  }
});

Deno.test("a Date is made only of a text with one meaning", async () => {
  const read = await readerOf(sequence("t:dateTime"), "", { map: { dateTime: "Date" } });
  const instants = {
    "2031-02-01 09:15:00": "2031-02-01T09:15:00Z",
    "2031-02-01T09:15+0100": "2031-02-01T08:15:00Z",
    "2031-02-01": "2031-02-01T00:00:00Z",
  };
  for (const [text, instant] of Object.entries(instants)) {
    assert.deepEqual((await read(resultOf(`<t>${text}</t>`)))[0], { t: new Date(instant) });
  }
  for (const text of ["0000-00-00T00:00:00", "01/02/2031", "2031-02-30 00:00:00"]) {
    await assert.rejects(read(resultOf(`<t>${text}</t>`)), { name: "DecodeError", path: "t" });
  }
});

Deno.test("withResponse gives the first 100 departures, and onWarning hears of all", async () => {
  let heard = 0;
  const fetch = answering(resultOf("<i>1.0</i>".repeat(150)));
  const { warnings } = await read.stub.createClient({ fetch, onWarning: () => heard++ }).Op.withResponse();
  assert.deepEqual([warnings.length, warnings[99].path, heard], [100, "i[99]", 150]);
});

Deno.test("the habits of common stacks are read without a warning", async () => {
  const readHabits = await readerOf(
    '<sequence><element name="d" type="double" maxOccurs="unbounded" nillable="true"/></sequence>',
  );
  const draft = 'xmlns:old="http://www.w3.org/1999/XMLSchema-instance" old:null="1"';
  assert.deepEqual(
    await readHabits(resultOf(`<d>Infinity</d><d> -Infinity </d><d xsi:nil="True"/><d ${draft}/>`)),
    [{ d: [Infinity, -Infinity, null, null] }, []],
  );
});
