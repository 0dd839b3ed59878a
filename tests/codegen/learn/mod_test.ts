import assert from "node:assert/strict";
import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { answering, cli, folderOf, listen, moduleOf, ROOT } from "../../support/project.ts";
import { getterWsdl, resultOf } from "../../support/replies.ts";
import { envelope } from "../../support/wsdl.ts";

const WSDL = getterWsdl(
  `${sequence("a:int b:string? c:t:Size? d:dateTime? inner:t:Inner?")}<attribute name="v" type="int" fixed="2"/>`,
  `${restriction("Size", "string", { enumeration: "S" })}<complexType name="Inner"><choice>${
    elements("p:int q:int")
  }</choice></complexType>`,
);

async function learn(messages: string[], more = {}, ...flags) {
  const cwd = folderOf({
    "a.wsdl": WSDL,
    ...Object.fromEntries(messages.map((text, i) => [`saved/${i}.xml`, text])),
    ...more,
  });
  return { cwd, ...await cli(cwd, ["learn", "a.wsdl", "saved", ...flags]) };
}

Deno.test("learn gives the smallest patch under which messages fit, and then has nothing to add", async () => {
  const replies = [
    resultOf(
      '<head>secret</head><a>3000000000</a><x>1</x><z xsi:nil="true"/><b>1</b><b>2</b><c>XL</c>',
      'v="3" o:w="1"',
    ),
    resultOf('<x>1</x><x>2</x><y k="1"><deep/></y><z>1</z><d>2031-01-02</d><inner/>').replace("<x>", "<a>1</a>$&"),
    resultOf("<d>0000-00-00 00:00:00</d>"),
  ];
  const { cwd, stdout, stderr, code } = await learn(replies);
  const patch = JSON.parse(stdout);
  assert.deepEqual([code, stderr], [0, ""]);
  assert.deepEqual(patch, {
    "Data.a": { type: "long", optional: true },
    "Data.b": { repeated: true },
    "Data.c": { type: "string" },
    "Data.d": { type: "string" },
    "Data.head": { add: "element", before: "a" },
    "Data.v": { fixed: false },
    "Data.w": { add: "attribute", namespace: "urn:o" },
    "Data.x": { add: "element", after: "a", repeated: true },
    "Data.y": { add: "element", after: "x", type: "anyType" },
    "Data.z": { add: "element", after: "y", nillable: true },
    "Inner.p": { optional: true },
  });
  const { createClient } = await moduleOf(WSDL, { patch });
  for (const reply of replies) await createClient({ strict: true, fetch: answering(reply) }).Op();

  writeFileSync(join(cwd, "p.json"), stdout);
  assert.equal((await cli(cwd, ["learn", "a.wsdl", "saved", "--patch", "p.json"])).stdout, stdout);
  assert.equal((await learn(replies.toReversed())).stdout, stdout);
});

Deno.test("learn keeps a patch's comments, and says what no patch mends", async () => {
  const given = '{\n  // The vendor says so.\n  "Data.b": { "nillable": true } // Really.\n}\n';
  const messages = [resultOf("<b>1</b><b>2</b><a>14.0</a><e/>"), envelope("<o:Other/>"), "notes"];
  const { stdout, stderr } = await learn(messages, { "p.jsonc": given }, "--patch", "p.jsonc");
  assert.equal(
    stdout,
    '{\n  // The vendor says so.\n  "Data.b": { "repeated": true, "nillable": true }, // Really.\n' +
      '  "Data.e": { "add": "element", "after": "a" }\n}\n',
  );
  assert.match(
    stderr,
    /1.xml: passed over: no operation has the element \{urn:o\}Other[^]*2.xml: [^]*0.xml: a: is out of order/,
  );
  assert.equal((await learn(["notes"])).code, 1);
});

Deno.test("learn takes requests, headers, faults and rpc parts", async () => {
  const shop = (name, content) => `<${name} xmlns="urn:example:orders">${content}</${name}>`;
  const cwd = folderOf({
    "request.xml": envelope(shop("GetOrder", ""), shop("Session", "<token/><realm/>")),
    "fault.xml": envelope(`<e:Fault><detail>${shop("MissingOrder", "<id>1</id><since/>")}</detail></e:Fault>`),
    "rpc.xml": envelope(
      '<k:reserveResponse xmlns:k="urn:example:stock"><reserved><i xsi:nil="1"/></reserved></k:reserveResponse>',
    ),
    "null.xml": envelope('<k:reserveResponse xmlns:k="urn:example:stock"><reserved xsi:nil="1"/></k:reserveResponse>'),
  });
  const keysFor = async (wsdl, ...files) =>
    Object.keys(JSON.parse((await cli(cwd, ["learn", `${ROOT}fixtures/${wsdl}.wsdl`, ...files])).stdout));
  assert.deepEqual(await keysFor("orders", "request.xml", "fault.xml"), [
    "GetOrder.id",
    "MissingOrder.since",
    "Session.realm",
  ]);
  assert.deepEqual(await keysFor("stock_encoded", "rpc.xml", "null.xml"), ["Parts.item", "reserveResponse.reserved"]);
});

Deno.test("call prints the patch for the departures that it meets", async () => {
  await using server = listen(({ url }) => new Response(resultOf(url.endsWith("twice") ? "<a>1</a><a>2</a>" : "<b/>")));
  const call = (path) =>
    cli(folderOf({ "a.wsdl": WSDL }), ["call", "a.wsdl", "Op", "--endpoint", server.url + path], ["-A"]);
  const [lacking, twice] = [await call(""), await call("twice")];
  assert.deepEqual([lacking.code, JSON.parse(lacking.stdout), twice.code], [0, { b: "", v: 2 }, 1]);
  assert.match(lacking.stderr, /\n {2}"Data.a": \{ "optional": true \}/);
  assert.match(twice.stderr, /\n {2}"Data.a": \{ "repeated": true \}/);
});

Deno.test("learn picks no type or attribute under which another message would lose something", async () => {
  const wsdl = getterWsdl(
    sequence("n:int? d:decimal? any:anyType* item:t:Item*"),
    `<complexType name="Item">${sequence("a:int?")}</complexType>`,
  );
  const replies = [
    "<n>9007199254740993</n><d>12345678901234567890.12</d>",
    "<n>1.5</n><d>1E-5</d>",
    '<any xsi:type="xsd:boolean">True</any><any xsi:type="xsd:date">0000-00-00</any>',
    '<item id="r1"><a>1</a></item><item href="#r1"/>',
    '<item id="r1"><a>1</a></item>',
  ];
  const { stdout, code } = await learn(replies.map((content) => resultOf(content)), { "a.wsdl": wsdl });
  assert.deepEqual([code, JSON.parse(stdout)], [0, { "Data.d": { type: "string" }, "Data.n": { type: "decimal" } }]);
});

Deno.test("learn names each file that is too large or broken, and learns from the others", async () => {
  const cwd = folderOf({
    "a.wsdl": WSDL,
    "saved/good.xml": resultOf("<a>x</a>"),
    "saved/huge.har": "{",
    "saved/odd.json": '{"headers": {"a": {"toString": 1}}}',
    "saved/two.log": `${envelope("<o:A/>")}\n${envelope("<o:A/>")}`,
  });
  truncateSync(join(cwd, "saved/huge.har"), 2 ** 28 + 1);
  const { code, stdout, stderr } = await cli(cwd, ["learn", "a.wsdl", "saved"]);
  assert.deepEqual([code, Object.keys(JSON.parse(stdout))], [0, ["Data.a"]]);
  assert.match(
    stderr,
    /huge.har: passed over: it is larger than 256 MiB[^]*odd.json: passed over[^]*two.log#1, #2: passed/,
  );
});
