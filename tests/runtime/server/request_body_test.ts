import assert from "node:assert/strict";
import { deflateSync, gzipSync } from "node:zlib";
import { shop } from "../../support/orders.ts";
import { fixture } from "../../support/project.ts";
import { envelope } from "../../support/wsdl.ts";

const { createHandler, SoapFault } = await fixture("orders");
const request = (header = "") => envelope('<GetOrder xmlns="urn:example:orders"><id>7</id></GetOrder>', header);

async function post(body, headers = {}, implementation = shop(SoapFault)) {
  const handler = createHandler(implementation, { limits: { requestBytes: 10_000 } });
  const response = await handler(new Request("http://127.0.0.1:9/", { method: "POST", body, headers }));
  return [response.status, await response.text()];
}

Deno.test("a compressed request is read within the limit, and an unknown coding is refused", async () => {
  const cases = [
    ["gzip", gzipSync(request()), 200],
    ["deflate", deflateSync(request()), 200],
    ["gzip", request(), 200],
    ["gzip", gzipSync(request() + " ".repeat(1e6)), 413],
    ["gzip", gzipSync(request()).subarray(0, 50), 500],
    ["zstd", gzipSync(request()), 415],
  ];
  for (const [coding, body, status] of cases) {
    assert.equal((await post(body, { "content-encoding": coding }))[0], status);
  }
});

Deno.test("a nil header is absent, as JAX-WS means it", async () => {
  assert.match((await post(request('<Session xmlns="urn:example:orders" xsi:nil="true"/>')))[1], />Ada</);
});

Deno.test("each subcode of SOAP 1.2 is in a namespace", async () => {
  const GetOrder = () => Promise.reject(new SoapFault({ code: "Client.Login", subcodes: ["Later"], reason: "No" }));
  const soap12 = request().replace(
    "http://schemas.xmlsoap.org/soap/envelope/",
    "http://www.w3.org/2003/05/soap-envelope",
  );
  assert.match((await post(soap12, {}, { GetOrder }))[1], /xmlns:(\w+)="urn:example:orders".*>\1:Login<.*>\1:Later</);
});

Deno.test("a body of just the limit is read, and one more byte is a 413, with a Content-Length or without", async () => {
  for (const [size, status] of [[10_000, 200], [10_001, 413]]) {
    for (const headers of [{}, { "content-length": `${size}` }, { "content-length": "10" }]) {
      assert.equal((await post(request().padEnd(size), headers))[0], status);
    }
  }
});

Deno.test("where the platform cannot inflate, a compressed request is a 415", async () => {
  const { DecompressionStream } = globalThis;
  globalThis.DecompressionStream = undefined;
  try {
    const [status, text] = await post(gzipSync(request()), { "content-encoding": "gzip" });
    assert.deepEqual([status, /must be left out/.test(text)], [415, true]);
  } finally {
    globalThis.DecompressionStream = DecompressionStream;
  }
});

Deno.test("a body that a parser has read is said to be so", async () => {
  for (const headers of [{}, { "content-length": "300" }]) {
    const used = new Request("http://127.0.0.1:9/", { method: "POST", body: request(), headers });
    await used.text();
    assert.match(await (await createHandler({})(used)).text(), /body parser has already read it/);
  }
});
