import assert from "node:assert/strict";
import { handlerPluginOf } from "../../../runtime/http/served.ts";
import { ORDER } from "../../support/orders.ts";
import { stub } from "../../support/plugins.ts";
import { envelope } from "../../support/wsdl.ts";
import { getOrder, served } from "../../support/serving.ts";

const { basicAuth, createHandler, log, SoapFault } = stub;

Deno.test("the owner hears of a refused request with the advice that the caller does not get", async () => {
  const { text, heard, errors } = await served(getOrder("seven"));
  assert.match(text, /<faultstring>id: "seven" is not a valid long</);
  assert.deepEqual([heard.length, heard[0].path, errors], [1, "id", []]);
  assert.match(heard[0].message, /--patch/);
});

Deno.test("the owner hears of a header that is not understood", async () => {
  const { heard } = await served(getOrder(7, '<o:X e:mustUnderstand="1"/>'));
  assert.match(heard[0].message, /a request is refused: Header \{urn:o\}X/);
});

Deno.test("a Fault that a method throws is no refusal", async () => {
  const { text, heard, errors } = await served(getOrder(404));
  assert.deepEqual([/No such order/.test(text), heard, errors], [true, [], []]);
});

Deno.test("an onWarning that throws gives the caller an anonymous Fault", async () => {
  const { text, errors } = await served(getOrder("x"), { onWarning: () => assert.fail("mine") });
  assert.deepEqual([/Internal server error/.test(text), errors[0].message], [true, "mine"]);
});

Deno.test("a step that fails lets no request through, and the steps around it get a Fault", async () => {
  let reply;
  const outer = handlerPluginOf(1, async (request, next) => reply = await next(request));
  const broken = handlerPluginOf(2, () => Promise.reject(new Error("the database is down")));
  const { text, errors, heard } = await served(getOrder(), { plugins: [broken, outer] });
  assert.deepEqual([reply.fault.reason, errors.length, heard], ["Internal server error", 1, []]);
  assert.doesNotMatch(text, /database|Ada/);
});

Deno.test("only the owner hears the cause of a step's Fault", async () => {
  const fault = Object.assign(new SoapFault({ code: "Client", reason: "No" }), { cause: new Error("wrong key") });
  const { text, heard } = await served(getOrder(), { plugins: [handlerPluginOf(1, () => Promise.reject(fault))] });
  assert.deepEqual([/wrong key/.test(text), heard[0].message], [false, "a request is refused: wrong key"]);
  assert.equal(heard[0].cause, fault);
});

Deno.test("a reply that cannot be packed is an anonymous Fault", async () => {
  const headers = { "content-type": 'multipart/related; boundary=b; type="application/xop+xml"' };
  const spoil = handlerPluginOf(1, async (request, next) => {
    const reply = await next(request);
    return { ...reply, message: { ...reply.message, attachments: [{ id: "a b", bytes: new Uint8Array() }] } };
  });
  const { status, errors } = await served(`--b\r\n\r\n${getOrder()}\r\n--b--`, { headers, plugins: [spoil] });
  assert.deepEqual([status, errors[0].path], [500, "attachments"]);
});

Deno.test("a client's plugin on a handler is refused", () => {
  for (const plugin of [basicAuth({ username: "a", password: "b" }), undefined]) {
    assert.throws(() => createHandler({}, { plugins: [plugin] }), /TypeError: A handler's `plugins`/);
  }
});

Deno.test("a method's context has its operation, and the request also in a copy", async () => {
  let copy;
  await served(getOrder(), { methods: { GetOrder: (_, context) => (copy = { ...context }, ORDER) } });
  assert.deepEqual([copy.operation, copy.caller, copy.request.url], ["GetOrder", undefined, "http://127.0.0.1/orders"]);
});

Deno.test("log shows a handler's request and reply, with secrets masked", async () => {
  const entries = [];
  const session = '<Session xmlns="urn:example:orders"><token>hunter22</token></Session>';
  const options = {
    plugins: [log({ write: (entry) => entries.push(entry) })],
    headers: { authorization: "Basic hunter3" },
  };
  await served(getOrder(7, session), options);
  await served(envelope("<o:Other/>"), options);
  assert.doesNotMatch(entries.join(), /hunter/);
  assert.match(entries[0], /^> POST http:\/\/127.0.0.1\/orders\n[^]*<id>7</);
  assert.match(entries[1], /^< GetOrder 200\n[^]*customer>\*\*\*</);
  assert.match(entries[3], /^< - 500\n[^]*no operation takes/);
});

Deno.test("log leaves it to the handler to say why a body cannot be read", async () => {
  const options = { plugins: [log({ write() {} })], limits: { requestBytes: 10 } };
  const { status, heard } = await served(getOrder(), options);
  assert.deepEqual([status, heard.length], [413, 1]);
});

Deno.test("an onWarning that throws its warning refuses the request with that reason", async () => {
  const onWarning = (warning) => {
    throw warning;
  };
  const { text, errors } = await served(getOrder().replace("</id>", "$&<x/>"), { strict: false, onWarning });
  assert.deepEqual([/soap:Client.*unknown element/.test(text), errors], [true, []]);
});

Deno.test("a method's wrapper may replace the context's request", async () => {
  const request = new Request("http://127.0.0.1/other");
  let seen;
  await served(getOrder(), {
    methods: { GetOrder: (_, context) => (seen = Object.assign(context, { request }), ORDER) },
  });
  assert.equal(seen.request, request);
});
