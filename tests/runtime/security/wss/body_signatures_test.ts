import assert from "node:assert/strict";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER, ORDER_REPLY, ORDER_XML } from "../../../support/orders.ts";
import { addonOf, answering, fixture } from "../../../support/project.ts";
import { envelope } from "../../../support/wsdl.ts";

const stub = await fixture("orders", { with: ["xmldsig", "verify"] });
const { signBody, signXml, verifyBody, verifyXml } = await addonOf(stub, "xmldsig");
const keys = makeKeys();
const RESULT = `<GetOrderResponse xmlns="urn:example:orders">${ORDER_XML}</GetOrderResponse>`;

async function sent(plugins) {
  const fetch = answering(ORDER_REPLY);
  await stub.createClient({ fetch, plugins }).GetOrder({ id: 1n });
  return fetch.requests[0].body;
}
const read = (reply) =>
  stub.createClient({ fetch: answering(reply), plugins: [verifyBody(keys)], strict: true }).GetOrder({ id: 1n });

Deno.test("signBody signs the Body's element, which verifies as it is cut out", async () => {
  const cut = (xml) => /<soap:Body[^>]*>(.*)<\/soap:Body>/.exec(xml)[1];
  assert.match(await verifyXml(cut(await sent([stub.sign(keys), signBody(keys)])), keys), /^<\w+:GetOrder .*id>1</);
  const twice = await sent([stub.sign(keys), signBody({ ...keys, element: "GetOrder" })]);
  assert.equal(await verifyXml(twice, { ...keys, element: "GetOrder" }), await verifyXml(cut(twice), keys));
  await assert.rejects(sent([signBody({ ...keys, place: "after" })]), /name an `element`/);
  const byId = await sent([signBody({ ...keys, element: "GetOrder" })]);
  assert.equal(await verifyXml(byId, keys), await verifyXml(cut(byId), keys));
});

Deno.test("verifyBody takes a result that was signed in its place or on its own, and no changed one", async () => {
  const replies = [
    envelope(await signXml(RESULT, keys)),
    await signXml(envelope(RESULT), { ...keys, place: "inside" }),
    await signXml(envelope(RESULT), { ...keys, element: "Body" }),
  ];
  for (const reply of replies) {
    assert.deepEqual(await read(reply), ORDER);
    assert.deepEqual(await read(reply.replace("</Signature>", "<Object><total>0</total></Object>$&")), ORDER);
    await assert.rejects(read(reply.replace("Ada", "Eve")), { name: "SignatureError" });
    await assert.rejects(read(reply.replace("<GetOrderResponse", `${RESULT}$&`)), /just one element/);
  }
  await assert.rejects(read(ORDER_REPLY), /no signature of its GetOrderResponse/);
  const moved = await signXml(RESULT, { ...keys, element: "GetOrderResponse", canonicalization: "exclusive" });
  await assert.rejects(read(envelope(RESULT.replace("Ada", "Eve"), moved)), /no signature/);
  await assert.rejects(read(envelope(await signXml(RESULT, { ...keys, element: "total" }))), /no signature/);
});

Deno.test("a signature is never put into an element that is signed already", async () => {
  const options = { ...keys, element: "a", place: { inside: "slot" } };
  await assert.rejects(signXml("<r><a><slot/><slot/></a><a/></r>", options), /no empty slot/);
});

Deno.test("sign sends a test's stand-in for a certificate as it is", async () => {
  const certificate = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----";
  assert.match(
    await sent([stub.sign({ privateKey: keys.privateKey, certificate })]),
    />AAAA<\/\w+:BinarySecurityToken>/,
  );
});
