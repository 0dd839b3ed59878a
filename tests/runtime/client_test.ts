import assert from "node:assert/strict";
import { ORDER, ORDER_REPLY, ORDER_XML, reply, shop } from "../support/orders.ts";
import { answering, bytesOf, fixture, freePort, listen, moduleOf, through } from "../support/project.ts";
import { echoWsdl, envelope } from "../support/wsdl.ts";
import { contentOf } from "../support/xml.ts";

const { createClient, createHandler, SoapError, SoapFault } = await fixture("orders");
const get = (body, init?, options = {}) =>
  createClient({ fetch: answering(body, init), ...options }).GetOrder({ id: 1n });
const typed = (type: string) => ({ headers: { "content-type": type } });
const fault = (detail = "") =>
  envelope(`<e:Fault><faultcode>e:Server.Busy</faultcode><faultstring>Try later</faultstring>${detail}</e:Fault>`);

Deno.test("each port sends its own version, action and address", async () => {
  const fetch = answering(ORDER_REPLY);
  await createClient({ fetch, headers: { a: "1", b: "1" } }).GetOrder({ id: 1n }, { headers: { b: "2" } });
  await createClient({ fetch, port: "Orders12" }).GetOrder({ id: 1n });
  assert.deepEqual(fetch.requests.map(({ url, headers }) => [url, Object.fromEntries(headers)]), [
    ["http://localhost:8080/orders", {
      "content-type": "text/xml; charset=utf-8",
      soapaction: '"urn:example:orders:get"',
      a: "1",
      b: "2",
    }],
    ["http://localhost:8080/orders12", {
      "content-type": 'application/soap+xml; charset=utf-8; action="urn:example:orders:get"',
    }],
  ]);
  assert.match(fetch.requests[1].body, /2003\/05\/soap-envelope/);
  assert.throws(() => createClient({ port: "Order" }), /Orders, Orders12/);
});

Deno.test("an address that is no URL fails at call time, asking for endpoint", async () => {
  const { createClient } = await moduleOf(echoWsdl("").replace("http://127.0.0.1:9/", "REPLACE_ME"));
  const fetch = answering("");
  await assert.rejects(createClient({ fetch }).Op(), /`endpoint`/);
  await assert.rejects(
    createClient({ fetch, endpoint: "http://me:hunter2@127.0.0.1/" }).Op(),
    (error) => !error.message.includes("hunter2"),
  );
  assert.equal(fetch.requests.length, 0);
});

Deno.test("SOAP headers go both ways, declared or not", async () => {
  const trace = (text) => ({ name: "Trace", namespace: "urn:o", children: [text] });
  const fetch = answering(
    reply(
      "GetOrder",
      ORDER_XML,
      '<o:Trace>r</o:Trace><Quota xmlns="urn:example:orders" e:mustUnderstand="0">7</Quota>',
    ),
  );
  const client = createClient({ fetch, strict: true, soapHeaders: { session: { token: "a" }, $any: [trace("1")] } });
  const { body, soapHeaders, attachments, response } = await client.GetOrder.withResponse({ id: 1n }, {
    soapHeaders: { session: { token: "b" }, $any: [trace("2")] },
  });
  assert.deepEqual([body, soapHeaders, attachments, response.status], [
    ORDER,
    { quota: 7, $any: [trace("r")] },
    [],
    200,
  ]);
  const expected = envelope(
    "",
    '<Session xmlns="urn:example:orders"><token>b</token></Session><o:Trace>1</o:Trace><o:Trace>2</o:Trace>',
  );
  assert.deepEqual(contentOf(fetch.requests[0].body, "Header"), contentOf(expected, "Header"));

  await assert.rejects(client.SaveOrder(ORDER), { name: "DecodeError", message: /expected SaveOrderResponse/ });
  assert.doesNotMatch(fetch.requests[1].body, /Session/);
  await assert.rejects(client.GetOrder({ id: 1n }, { soapHeaders: { sesion: {} } }), {
    name: "EncodeError",
    path: "soapHeaders.sesion",
  });
});

Deno.test("a Fault is a SoapFault whatever the status, with a declared detail typed", async () => {
  for (const status of [200, 401, 500]) {
    await assert.rejects(get(fault(), { status }, { strict: true }), {
      name: "SoapFault",
      code: "Server.Busy",
      subcodes: [],
      reason: "Try later",
      detail: [],
      faultName: undefined,
      status,
    });
  }
  const missing = (id) => `<MissingOrder xmlns="urn:example:orders"><id>${id}</id></MissingOrder>`;
  const error = await get(fault(`<detail><o:host>a</o:host>${missing(4)}</detail>`)).catch((error) => error);
  assert.deepEqual([error.faultName, error.detail], ["NotFound", { id: 4n }]);
  assert.ok(error instanceof SoapError && createClient().GetOrder.isFault(error, "NotFound"));
  assert.ok(!createClient().GetOrder.isFault(new Error(), "NotFound"));
  const untyped = await get(fault(`<detail>${missing("x")}</detail>`)).catch((error) => error);
  assert.deepEqual([untyped.faultName, untyped.detail[0].name], [undefined, "MissingOrder"]);
});

Deno.test("a SOAP 1.2 fault has its subcodes", async () => {
  const body = envelope(
    "<e:Fault><e:Code><e:Value>e:Sender</e:Value><e:Subcode><e:Value>o:A</e:Value><e:Subcode><e:Value>o:B</e:Value></e:Subcode></e:Subcode></e:Code>" +
      '<e:Reason><e:Text xml:lang="en">No</e:Text></e:Reason></e:Fault>',
  ).replace("schemas.xmlsoap.org/soap/envelope/", "www.w3.org/2003/05/soap-envelope");
  await assert.rejects(get(body, { status: 400 }), { code: "Sender", subcodes: ["A", "B"], reason: "No", status: 400 });
});

Deno.test("a failing status with no Fault, or a reply that is not SOAP, is an HttpError", async () => {
  const page = "<!DOCTYPE html><html><body>Sign in<br></body></html>";
  const cases = [
    [page, 200],
    ["<html><p>x</p></html>", 200],
    ["Bad gateway", 502],
    ['{"a":1}', 200],
    ["", 200],
    ["", 500],
    [ORDER_REPLY, 500],
    [ORDER_REPLY.slice(0, 300), 503],
  ];
  for (const [body, status] of cases) await assert.rejects(get(body, { status }), { name: "HttpError", status, body });
  await assert.rejects(get("x".repeat(1e6), { status: 500 }), { body: "x".repeat(1024) });
});

Deno.test("a broken envelope is a DecodeError", async () => {
  const doctype = `<!DOCTYPE e [<!ENTITY a "b">]>${ORDER_REPLY}`;
  for (
    const body of [
      ORDER_REPLY.slice(0, -1),
      ORDER_REPLY.slice(0, 30),
      ORDER_REPLY + ORDER_REPLY,
      envelope(""),
      doctype,
      ORDER_REPLY.replace("Ada", "&a;"),
      ORDER_REPLY.replaceAll("e:Body", "e:Trunk"),
    ]
  ) {
    await assert.rejects(get(body), { name: "DecodeError" }, body);
  }
  await assert.rejects(get(doctype), /DOCTYPE/);
  await assert.rejects(get(ORDER_REPLY.replace("</total>", "</sum>")), { path: "total" });
});

Deno.test("a nil result is absent, where it is not nillable", async () => {
  assert.equal(await get(envelope('<GetOrderResponse xmlns="urn:example:orders" xsi:nil="true"/>')), undefined);
});

Deno.test("a one-way call takes any success whatever its body, but not a fault", async () => {
  const { createClient } = await fixture("user_guide");
  const options = { strict: true, onWarning: assert.fail };
  const send = (body, status) =>
    createClient({ ...options, fetch: answering(body, { status }) }).DoInOnly({ messageString: "" });
  const cut = new ReadableStream({ pull: (controller) => controller.error(new TypeError("lost")) });
  for (const body of [null, "\n", envelope(""), envelope("<o:ok/>"), "Accepted", "<html></html>", "<e:Envelope", cut]) {
    assert.equal(await send(body, body ? 200 : 204), undefined);
  }
  const stalled = createClient({ fetch: answering(new ReadableStream(), { status: 202 }), timeoutMs: 50 });
  assert.equal(await stalled.DoInOnly({ messageString: "" }), undefined);
  await assert.rejects(send(fault(), 200), { name: "SoapFault" });
  await assert.rejects(send("Accepted", 500), { name: "HttpError" });
});

Deno.test("the charset is the byte-order mark's, else the Content-Type's, else the declaration's", async () => {
  const xml = ORDER_REPLY.replace("Ada", "Zoë");
  const declared = (name) => `<?xml version="1.0" encoding="${name}"?>${xml}`;
  const latin = (text) => Uint8Array.from(text, (c) => c.charCodeAt(0));
  const wide = (text, big) =>
    Uint8Array.from(
      [...text].flatMap((c) => big ? [c.charCodeAt(0) >> 8, c.charCodeAt(0)] : [c.charCodeAt(0), c.charCodeAt(0) >> 8]),
    );
  const cases = [
    [bytesOf(`\ufeff${declared("ISO-8859-1")}`), "text/xml; charset=ISO-8859-1"],
    [wide(`\ufeff${xml}`, true), "text/xml; charset=utf-8"],
    [wide(`\ufeff${xml}`, false), "text/xml"],
    [latin(declared("UTF-8")), 'text/xml; Charset="iso-8859-1"'],
    [latin(declared("windows-1252")), "text/xml"],
    [bytesOf(`\r\n ${declared("utf-16")}`), "text/xml"],
  ];
  for (const [bytes, type] of cases) {
    for (const body of [bytes, ReadableStream.from(Array.from(bytes, (byte) => Uint8Array.of(byte)))]) {
      assert.equal((await get(body, typed(type))).customer, "Zoë");
    }
  }
  await assert.rejects(get(latin(xml)), { name: "DecodeError", message: /utf-8/ });
});

Deno.test("aborts, time-outs and network failures reject as fetch does", async () => {
  const never = () => new Promise(() => {});
  const stalled = () =>
    new Response(new ReadableStream({ start: (controller) => controller.enqueue(bytesOf(ORDER_REPLY.slice(0, 99))) }));
  for (const fetch of [never, stalled]) {
    await assert.rejects(createClient({ fetch, timeoutMs: 1e6 }).GetOrder({ id: 1n }, { timeoutMs: 5 }), {
      name: "TimeoutError",
    });
    const controller = new AbortController();
    const call = createClient({ fetch }).GetOrder({ id: 1n }, { signal: controller.signal });
    setTimeout(() => controller.abort());
    await assert.rejects(call, { name: "AbortError" });
  }
  await assert.rejects(
    createClient({ fetch: assert.fail }).GetOrder({ id: 1n }, { signal: AbortSignal.abort("why") }),
    (error) => error === "why",
  );
  await assert.rejects(createClient({ endpoint: `http://127.0.0.1:${freePort()}/` }).GetOrder({ id: 1n }), TypeError);
});

Deno.test("only a redirect that keeps the POST and the origin is followed", async () => {
  const handler = createHandler(shop(SoapFault));
  let elsewhere = 0;
  await using other = listen(() => new Response(`${++elsewhere}`));
  const methods = new Set();
  await using server = listen((request) => {
    const { searchParams: query } = new URL(request.url);
    methods.add(request.method);
    return query.has("to")
      ? new Response(null, { status: +query.get("status"), headers: { location: query.get("to") || request.url } })
      : handler(request);
  });
  const call = (status, to) =>
    createClient({ endpoint: `${server.url}?status=${status}&to=${to}` }).GetOrder({ id: 1n });
  for (const status of [307, 308]) assert.deepEqual(await call(status, "/next"), ORDER);
  for (const [status, to] of [[301, "/next"], [302, "/next"], [303, "/next"], [307, other.url], [308, ""]]) {
    await assert.rejects(call(status, to), { name: "HttpError", status, message: /redirect/ });
  }
  assert.deepEqual([elsewhere, [...methods]], [0, ["POST"]]);
});

Deno.test("a multipart reply is read without a plugin, wherever a chunk ends", async () => {
  const root = reply(
    "GetOrder",
    `${ORDER_XML}<scan><x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a%40b"/></scan>`,
  );
  const scan = "\r\n--edge-not\r\n\0\r\n";
  const body =
    `preamble\r\n--edge\r\nContent-ID:\r\n <a@b>\r\n\r\n${scan}\r\n--edge \r\ncontent-id: <root>\r\n\r\n${root}\r\n` +
    "--edge\r\nContent-ID: <c>\r\nContent-Type: text/plain\r\nContent-Transfer-Encoding: base64\r\n\r\naGk=\r\n--edge--\r\n";
  const init = typed('Multipart/Related; start="<root>"; boundary=edge');
  const fetch = answering(() => ReadableStream.from(Array.from(bytesOf(body), (byte) => Uint8Array.of(byte))), init);
  const { body: order, attachments } = await createClient({ fetch, strict: true }).GetOrder.withResponse({ id: 1n });
  assert.deepEqual(order, { ...ORDER, scan: bytesOf(scan) });
  assert.deepEqual(attachments[1], { id: "c", contentType: "text/plain", bytes: bytesOf("hi") });
  await assert.rejects(get(body.slice(0, -6), init), { name: "DecodeError", message: /cut off/ });
  await assert.rejects(get(body.replace("<a@b>", "<z>"), init), { name: "DecodeError", path: "scan" });
  assert.deepEqual(await get(`--b\n\n${ORDER_REPLY}\n--b--`), ORDER);
});

Deno.test("the handler's faults and headers reach the client in both versions", async () => {
  for (const [port, code, status] of [["Orders", "Client", 500], ["Orders12", "Sender", 400]]) {
    const client = createClient({
      port,
      fetch: through(createHandler(shop(SoapFault))),
      soapHeaders: { session: { token: "Bo" } },
    });
    const { body, soapHeaders } = await client.GetOrder.withResponse({ id: 2n });
    assert.deepEqual([body.customer, soapHeaders], ["Bo", { quota: 7 }]);
    await assert.rejects(client.GetOrder({ id: 404n }), { code, status, faultName: "NotFound", detail: { id: 404n } });
  }
});

Deno.test("a fault stays a fault whatever surrounds it, and loses nothing of its detail", async () => {
  const crowded = fault().replace("<e:Body>", '<e:Header><Quota xmlns="urn:example:orders">n/a</Quota></e:Header>$&')
    .replace("</e:Body>", "<o:more/>$&");
  await assert.rejects(get(crowded, { status: 500 }, { strict: true }), { name: "SoapFault" });
  await assert.rejects(get(fault("<detail>Locked</detail>")), { detail: [{ name: "detail", children: ["Locked"] }] });
  const two = '<detail><o:MissingOrder/><MissingOrder xmlns="urn:example:orders"><id>4</id></MissingOrder></detail>';
  await assert.rejects(get(fault(two)), { detail: { id: 4n } });
});

Deno.test("a header is known by its namespace too, and may be signed", async () => {
  const fetch = answering(
    reply("GetOrder", ORDER_XML, '<o:Quota>x</o:Quota><Quota xmlns="urn:example:orders" o:Id="1">7</Quota>'),
  );
  const { soapHeaders } = await createClient({ fetch, strict: true }).GetOrder.withResponse({ id: 1n });
  assert.deepEqual(soapHeaders, { $any: [{ name: "Quota", namespace: "urn:o", children: ["x"] }], quota: 7 });
  await assert.rejects(get(reply("GetOrder", ORDER_XML, '<Quota xmlns="urn:example:orders">x</Quota>')), {
    path: "soapHeaders.quota",
  });
});

Deno.test("an element may point to its part with href, and a part may be quoted-printable", async () => {
  const root = reply("GetOrder", `${ORDER_XML}<scan href="cid:a"/>`);
  const body =
    `--b\r\nContent-Type: text/xml; charset='utf-8'\r\n\r\n${root}\r\n--b\r\nContent-ID: <a>\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\nA=FF=\r\nB\r\n--b--`;
  assert.deepEqual((await get(body, typed("multipart/related; boundary=b"))).scan, Uint8Array.of(65, 255, 66));
  await assert.rejects(get(body.replace("quoted-printable", "x-uuencode"), typed("multipart/related; boundary=b")), {
    name: "DecodeError",
  });
});

Deno.test("a limit that is NaN, as from a variable that is not set, bounds nothing", async () => {
  const client = createClient({ fetch: answering(ORDER_REPLY), limits: { replyBytes: NaN } });
  assert.deepEqual(await client.GetOrder({ id: 1n }), ORDER);
});
