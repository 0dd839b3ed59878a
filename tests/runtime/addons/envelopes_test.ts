import assert from "node:assert/strict";
import { join } from "node:path";
import { ORDER, ORDER_REPLY } from "../../support/orders.ts";
import { addonOf, answering, bytesOf, fixture } from "../../support/project.ts";
import { envelope } from "../../support/wsdl.ts";

const stub = await fixture("orders", { with: ["xml"], bundle: true });
const { fromXml, toXml } = await addonOf(stub, "xml");

Deno.test("toXml gives the envelope as it would be sent, and sends nothing", async () => {
  const header = { send: (request, next) => next({ ...request, soapHeaders: [...request.soapHeaders, "<added/>"] }) };
  const fetch = answering(ORDER_REPLY);
  const client = stub.createClient({ fetch, timeoutMs: 1e6, plugins: [header, stub.retry({ idempotent: true })] });
  const options = { soapHeaders: { session: { token: "a" } } };
  const xml = await toXml(client.GetOrder, { id: 1n }, options);
  assert.equal(fetch.requests.length, 0);
  await client.GetOrder({ id: 1n }, options);
  assert.equal(xml, fetch.requests[0].body);
  await assert.rejects(toXml(client.GetOrder, {}), { name: "EncodeError" });
  await assert.rejects(toXml(() => {}, {}), /a method of a generated client/);
});

Deno.test("fromXml reads a saved reply, as text or bytes, also across bundles", async () => {
  const { GetOrder } = (await import(join(stub.folder, "bundle.js"))).createClient();
  const bundled = await import(join(stub.folder, "xml.bundle.js"));
  const saved = `<?xml version="1.0" encoding="ISO-8859-1"?>${ORDER_REPLY.replace("Ada", "Zoë")}`;
  for (const reply of [saved, Uint8Array.from(saved, (character) => character.charCodeAt(0))]) {
    assert.deepEqual(await bundled.fromXml(GetOrder, reply), { ...ORDER, customer: "Zoë" });
  }
  await assert.rejects(
    fromXml(GetOrder, bytesOf(envelope("<e:Fault><faultstring>No</faultstring></e:Fault>"))),
    (error) => error instanceof stub.SoapFault,
  );
});
