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
