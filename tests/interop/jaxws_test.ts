import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { globSync } from "node:fs";
import { GUIDE_RESULTS, guideCalls } from "../peers/guide_calls.mjs";
import { ORDER } from "../support/orders.ts";
import { fixture, folderOf, freePort, output, ROOT, start } from "../support/project.ts";

const JARS = ["jaxws-rt", "jaxws-api", "jws-api", "geronimo-annotation-1.3-spec"].map((name) =>
  `/usr/share/java/${name}.jar`
);
const PACKAGES = { user_guide: "guide", orders: "orders", stock_literal: "stock" };

async function startJaxWs() {
  const files = Object.fromEntries(
    Object.keys(PACKAGES).map((name) => [`${name}.wsdl`, Deno.readTextFileSync(`${ROOT}fixtures/${name}.wsdl`)]),
  );
  const required =
    '<a:UsingAddressing xmlns:a="http://www.w3.org/2006/05/addressing/wsdl" xmlns:w="http://schemas.xmlsoap.org/wsdl/" w:required="true"/>';
  const cwd = folderOf({
    ...files,
    "addressed.wsdl": files["orders.wsdl"].replace(/<binding [^>]*>/g, `$&${required}`),
  });
  for (const [name, target] of Object.entries(PACKAGES)) {
    await output("wsimport", ["-quiet", "-extension", "-Xnocompile", "-p", target, `${name}.wsdl`], { cwd });
  }
  const path = ["-cp", [".", ...JARS].join(":")];
  await output("javac", [
    ...path,
    "-nowarn",
    "-d",
    ".",
    `${ROOT}tests/interop/Services.java`,
    ...globSync(`${cwd}/*/*.java`),
  ], { cwd });
  const url = `http://127.0.0.1:${freePort()}/`;
  const server = start("java", [...path, "-Dcom.sun.xml.ws.monitoring.endpoint=false", "Services", url], { cwd });
  await server.expect(/ready|Exception in thread.*/).then(([word]) => assert.equal(word, "ready", server.output()));
  return { ...server, url };
}

Deno.test("JAX-WS", async ({ step }) => {
  await using server = await startJaxWs();
  const [guide, orders, stock] = await Promise.all(Object.keys(PACKAGES).map((name) => fixture(name)));

  await step("answers the four calls of the reference service", async () => {
    assert.deepEqual(await guideCalls(guide.createClient, `${server.url}Guide`), GUIDE_RESULTS);
    await server.expect(/notice hello/);
  });

  for (const [version, suffix, code] of [["1.1", "", "Server"], ["1.2", "12", "Receiver"]]) {
    const shop = (path, plugins = []) =>
      orders.createClient({
        port: `Orders${suffix}`,
        endpoint: server.url + path + suffix,
        strict: true,
        plugins,
        soapHeaders: { session: { token: "Ada" } },
      });

    await step(`document/literal, SOAP ${version}: headers and faults`, async () => {
      const { body, soapHeaders } = await shop("Orders").GetOrder.withResponse({ id: 2n ** 62n + 1n });
      assert.deepEqual([body, soapHeaders], [{ ...ORDER, id: 2n ** 62n + 1n }, { quota: 7 }]);
      await assert.rejects(shop("Orders").GetOrder({ id: 404n }), {
        code,
        reason: "No such order",
        faultName: "NotFound",
        detail: { id: 404n },
      });
    });

    await step(`rpc/literal, SOAP ${version}: headers and faults`, async () => {
      const client = stock.createClient({
        port: `Stock${suffix}`,
        endpoint: `${server.url}Stock${suffix}`,
        strict: true,
        soapHeaders: { caller: "Bo" },
      });
      const parts = { part: [{ sku: "é", count: 2 }] };
      const { body, soapHeaders } = await client.reserve.withResponse({ parts, times: 3 });
      assert.deepEqual([body, soapHeaders], [{ reserved: { part: [{ sku: "é", count: 6 }] } }, { depot: "for Bo" }]);
      await assert.rejects(client.reserve({ parts, times: 10 }), {
        code,
        faultName: "OutOfStock",
        detail: parts.part[0],
      });
      assert.equal(await client.reset(), undefined);
    });

    await step(`SOAP ${version}: accepts our addressing headers where it requires them`, async () => {
      await assert.rejects(shop("Addressed").SaveOrder(ORDER), { name: "SoapFault", reason: /required header/i });
      const client = shop("Addressed", [orders.addressing()]);
      const { body, soapHeaders } = await client.SaveOrder.withResponse(ORDER);
      assert.deepEqual([body, soapHeaders.$any.some(({ name }) => name === "RelatesTo")], [ORDER, true]);
      assert.deepEqual([await client.GetOrder({ id: 1n }), await client.ListOrders()], [ORDER, { orders: {} }]);
    });

    await step(`SOAP ${version}: exchanges a 20 MB MTOM attachment both ways`, async () => {
      const scan = new Uint8Array(randomBytes(20e6));
      const { body, attachments } = await shop("Orders", [orders.mtom()]).SaveOrder.withResponse({ ...ORDER, scan });
      assert.deepEqual([Buffer.compare(body.scan, scan), attachments.length], [0, 1]);
    });
  }
});
