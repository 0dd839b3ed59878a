import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { stringify } from "yaml";
import { messagesIn } from "../../../codegen/learn/recordings.ts";
import { escapeXml } from "../../../runtime/xml/text.ts";
import { answering, bytesOf, fixture } from "../../support/project.ts";
import { ORDER_REPLY } from "../../support/orders.ts";
import { envelope } from "../../support/wsdl.ts";

const [REQUEST, REPLY] = ["<t:Ask>Zoë</t:Ask>", "<t:Answer>Zoë</t:Answer>"].map((body) => envelope(body));
const zipped = gzipSync(REPLY);
const told = (name, text) =>
  messagesIn(name, bytesOf(text)).map((
    { direction, action, bytes },
  ) => [direction, action, Buffer.from(bytes).toString()]);

Deno.test("each kind of recording gives its request, with the action, and its reply", () => {
  const base64 = (bytes) => Buffer.from(bytes).toString("base64");
  const recordings = {
    "a.har": JSON.stringify({
      log: {
        entries: [{
          request: { headers: [{ name: "SOAPAction", value: '"urn:ask"' }], postData: { text: REQUEST } },
          response: { content: { encoding: "base64", text: base64(REPLY) } },
        }],
      },
    }),
    "vcr.yml": stringify({
      http_interactions: [{
        request: { body: { string: REQUEST }, headers: { Soapaction: ['"urn:ask"'] } },
        response: { body: { base64_string: base64(zipped) } },
      }],
    }),
    "vcrpy.yaml": `interactions:\n- request:\n    body: ${JSON.stringify(REQUEST)}\n    headers:\n` +
      `      Content-Type: ['application/soap+xml; action="urn:ask"']\n  response:\n    body:\n      string: !!binary |\n        ${
        base64(zipped)
      }\n`,
    "nock.json": JSON.stringify([{
      body: REQUEST,
      response: zipped.toString("hex").match(/.{1,50}/g),
      reqheaders: { soapaction: "urn:ask" },
    }]),
    "postman.json": JSON.stringify({
      item: [{
        request: { header: [{ key: "SOAPAction", value: "urn:ask" }], body: { raw: REQUEST } },
        response: [{ body: REPLY }],
      }],
    }),
    "soapui.xml":
      `<c:soapui-project xmlns:c="urn:c"><c:operation action="urn:ask"><c:call><c:request><![CDATA[${REQUEST}]]></c:request>
      </c:call></c:operation><c:response><c:responseContent>${
        escapeXml(REPLY)
      }</c:responseContent></c:response></c:soapui-project>`,
    "nock.js": `nock('http://localhost').post('/', ${JSON.stringify(REQUEST)}).matchHeader("soapaction", "urn:ask")
      .reply(200, ${JSON.stringify(REPLY)}, []);`,
    "by_hand.js":
      `nock(url, { reqheaders: { soapaction: 'urn:ask' } }).post('/', '${REQUEST}').reply(200, \`${REPLY}\`)`,
    "polly.har": JSON.stringify({
      request: { headers: [{ name: "soapaction", value: "urn:ask" }], postData: { text: REQUEST } },
      response: { content: { text: JSON.stringify([zipped.subarray(0, 10), zipped.subarray(10)].map(base64)) } },
    }),
    "postman_1.json": JSON.stringify({
      description: REPLY,
      headers: "SOAPAction: urn:ask\n",
      rawModeData: REQUEST,
      responses: [{ text: REPLY, responseCode: { code: 200 } }],
    }),
    "libyaml.yml": `---\n<% id = 1 %>\n- request:\n    headers: {SOAPAction: "urn:ask"}\n    body: '${REQUEST}\n\n'\n` +
      `  response:\n    body: !binary ${base64(Buffer.from(`\ufeff${REPLY}`, "utf16le"))}\n`,
    "php-vcr": `\n${
      stringify([{
        request: { body: REQUEST, headers: { SOAPAction: "urn:ask" } },
        response: { body: base64(deflateSync(REPLY)) },
      }])
    }`,
    "wire.log": `POST /ask HTTP/1.1\nSOAPAction: "urn:ask"\n\n${REQUEST}\nHTTP/1.1 200 OK\n\n${REPLY}`,
  };
  for (const [name, text] of Object.entries(recordings)) {
    assert.deepEqual(told(name, text), [["request", "urn:ask", REQUEST], ["reply", undefined, REPLY]], name);
  }
});

Deno.test("the log's entries name their operation", async () => {
  const { createClient, log } = await fixture("orders");
  const entries = [];
  await createClient({ fetch: answering(ORDER_REPLY), plugins: [log({ write: (entry) => entries.push(entry) })] })
    .GetOrder({ id: 1n });
  for (const text of [entries.join("\n"), entries.map((message) => JSON.stringify({ message })).join("\n")]) {
    assert.deepEqual(
      messagesIn("app.log", bytesOf(text)).map(({ name, direction, operation }) => `${name} ${direction} ${operation}`),
      ["app.log#1 request GetOrder", "app.log#2 reply GetOrder"],
    );
  }
});

Deno.test("a request that got a Fault is left out", () => {
  const fault = envelope("<e:Fault/>");
  assert.deepEqual(told("a.json", JSON.stringify({ request: REQUEST, response: fault })), [[
    "reply",
    undefined,
    fault,
  ]]);
});

Deno.test("a request that got an HTTP error is left out, with its copies", () => {
  const refused = [
    JSON.stringify({ request: REQUEST, response: { status: { code: 404 }, body: "<html/>" } }),
    JSON.stringify({ request: REQUEST, response: [{ originalRequest: REQUEST, code: 400 }] }),
    `> Op POST http://localhost/\n${REQUEST}\n< Op 400\n\nNo`,
    `> Op POST http://localhost/\n${REQUEST}\n> Other POST http://localhost/\n< Other 200\n< Op 401\n`,
    [`> Op POST http://localhost/\n${REQUEST}`, "< Op 401"].map((message) => JSON.stringify({ message })).join("\n"),
    JSON.stringify({ request: REQUEST, response: { status: 302 } }),
    JSON.stringify({ rawModeData: REQUEST, responses: [{ responseCode: { code: 401 } }] }),
    `<step><request>${escapeXml(REQUEST)}</request><assertion type="Not SOAP Fault Assertion"/></step>`,
  ];
  for (const text of refused) assert.deepEqual(told("a", text), []);
});

Deno.test("a cassette's filter is a mask, and its headers tell the charset of its bytes", () => {
  const filtered = '<token><API_TOKEN></token><key><key></key><a b="<api key>">http://<HOST>/</a><n><n></n></n>';
  assert.equal(
    told("a.json", JSON.stringify({ response: envelope(filtered) }))[0][2],
    envelope('<token>***</token><key>***</key><a b="***">http://***/</a><n><n></n></n>'),
  );
  const contentType = "text/xml; charset=ISO-8859-1";
  const response = {
    headers: { "Content-Type": [contentType] },
    body: Buffer.from(REPLY, "latin1").toString("base64"),
  };
  for (const tree of [{ response }, { response: response.body, rawHeaders: ["Content-Type", contentType] }]) {
    assert.equal(messagesIn("a.json", bytesOf(JSON.stringify(tree)))[0].contentType, contentType);
  }
});

Deno.test("what is left out of a recording is said", () => {
  const recordings = {
    "---\nhttp_interactions: []": /no envelope/,
    "---\na: [": /not valid YAML/,
    [`> Op POST http://localhost/\n${REQUEST}\n< Op 500`]: /refused/,
    [`< Op 200\n${REPLY.slice(0, -9)}\n[cut at maxLength]`]: /cut off/,
    [`> Op POST http://localhost/\n${REQUEST}`]: /no reply/,
    [REPLY.replace("ë", "\ufffd")]: /damaged/,
    [`{"a":${"[".repeat(1024)}${"]".repeat(1024)}}`]: /nests deeper than 1024/,
    ["[".repeat(100_000)]: /nests deeper than 1024/,
    ["---\n&a [*a]"]: /nests deeper/,
    ["---\na: *nowhere"]: /not valid YAML/,
    [`---\n#${" ".repeat(1 << 25)}`]: /more than 32 MiB/,
  };
  for (const [text, expected] of Object.entries(recordings)) {
    const notes = [];
    messagesIn("a", bytesOf(text), (_, note) => notes.push(note));
    assert.match(notes[0], expected);
  }
});

const hasRequest = (text, name = "a") => told(name, text).some(([, , xml]) => xml === REQUEST);
const har = (...entries) => JSON.stringify({ log: { entries } });
const asked = (response) => ({ request: { postData: { text: REQUEST } }, response });

Deno.test("a recorded request teaches only where a reply shows that it was accepted", () => {
  const unanswered = [
    har(asked(undefined)),
    har(asked(null), { response: { status: 200, content: { text: REPLY } } }),
    har(asked({ status: 0 })),
    har(asked({ status: -1, content: { text: REPLY } })),
    har(asked({ status: 200, content: { text: "<html>Log in</html>" } })),
    har(asked({ status: 200, content: { text: REPLY.slice(0, -9) } })),
    `> Op POST http://localhost/\n${REQUEST}\n< Op 200\ncontent-type: text/html\n`,
    `> Op POST http://localhost/\n${REQUEST}\n> Op POST http://localhost/\n< Op 200\n${REPLY}`,
    `> Op POST http://localhost/\n${REQUEST}\n< Other 200\n${REPLY}`,
  ];
  for (const text of unanswered) assert.ok(!hasRequest(text), text);
  const accepted = [
    har(asked({ status: 202 })),
    har(asked({ status: 500 }), asked({ status: 200, content: { text: REPLY } })),
    `> POST http://localhost/\n${REQUEST}\n< Op 202\n`,
    `<items><item><request>${escapeXml(REQUEST)}</request><response>${escapeXml(REPLY)}</response></item></items>`,
  ];
  for (const text of accepted) assert.ok(hasRequest(text), text);
});

Deno.test("a request that a person has saved needs no reply", () => {
  const saved = {
    "a.xml": `\ufeff<!-- mine -->\n${REQUEST}\n`,
    "a.json": JSON.stringify({ item: [{ request: { body: { raw: REQUEST } }, response: [] }] }),
    "project.xml": `<soapui-project><request>${escapeXml(REQUEST)}</request></soapui-project>`,
    "a.http": `POST /ask HTTP/1.1\n\n${REQUEST}`,
  };
  const logsOf = (name, text) => messagesIn(name, bytesOf(text)).map(({ log }) => log);
  for (const [name, text] of Object.entries(saved)) assert.deepEqual(logsOf(name, text), [undefined], name);
  assert.deepEqual(logsOf("a.log", `12:00 sent ${REQUEST}`), ["a.log"]);
});

Deno.test("the logs of zeep and CXF tell a request's status", () => {
  const logs = [
    (status) =>
      `zeep: HTTP Post to http://localhost/:\n${REQUEST}\nzeep: HTTP Response from http://localhost/ (status: ${status}):\n`,
    (status) => `REQ_OUT\n Payload: ${REQUEST}\n\nRESP_IN\n ResponseCode: ${status}\n`,
  ];
  for (const log of logs) assert.deepEqual([hasRequest(log(202)), hasRequest(log(400))], [true, false]);
});

Deno.test("a body is read in each content coding, and one with no magic number only where it may be that", () => {
  const response = (bytes, value) => ({
    headers: [{ name: "Content-Encoding", value }],
    content: { encoding: "base64", text: bytes.toString("base64") },
  });
  assert.equal(told("a", har({ response: response(zstdCompressSync(REPLY), "zstd") })).length, 1);
  for (const [pack, coding] of [[deflateRawSync, "deflate"], [brotliCompressSync, "br"]]) {
    assert.deepEqual(told("a", har({ response: response(pack(REPLY), coding) })), [["reply", undefined, REPLY]]);
    assert.deepEqual(told("a", har({ response: response(pack(REPLY), "identity") })), []);
    assert.equal(told("a", har({ response: pack(REPLY).toString("base64") })).length, 1);
  }
});

Deno.test("a charset beside the body counts: HAR's mimeType, and VCR's encoding", () => {
  const text = Buffer.from(REPLY, "latin1").toString("base64");
  for (const beside of [{ mimeType: "text/xml; charset=ISO-8859-1" }, { encoding: "ISO-8859-1" }]) {
    const response = { headers: { "Content-Type": "text/xml" }, content: { text, ...beside } };
    assert.equal(messagesIn("a", bytesOf(har({ response })))[0].contentType, "text/xml; charset=ISO-8859-1");
  }
});

Deno.test("a cassette is read where a secret is masked with bare stars, and is known to be filtered", () => {
  const cassette =
    `---\nhttp_interactions:\n- response:\n    headers:\n      Key:\n      - ***\n    body: '${REPLY}'\n`;
  assert.deepEqual(messagesIn("a", bytesOf(cassette)).map(({ direction, isFiltered }) => [direction, isFiltered]), [
    ["reply", true],
  ]);
});

Deno.test("a document with an Envelope of its own schema stays whole", () => {
  const xml = '<map xmlns="urn:gml"><Envelope srs="a"><corner/></Envelope></map>';
  assert.deepEqual(told("a.xml", xml), [[undefined, undefined, xml]]);
});
