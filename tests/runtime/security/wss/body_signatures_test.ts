import assert from "node:assert/strict";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER, ORDER_REPLY, ORDER_XML } from "../../../support/orders.ts";
import { addonOf, answering, fixture, moduleOf } from "../../../support/project.ts";
import { ENVELOPED, EXCLUSIVE, signatureOf } from "../../../support/signer.ts";
import { echoWsdl, envelope } from "../../../support/wsdl.ts";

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
  await assert.rejects(signXml("<r><a><slot/><slot/></a><a/></r>", options), /no slot to hold/);
});

Deno.test("sign sends a test's stand-in for a certificate as it is", async () => {
  const certificate = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----";
  assert.match(
    await sent([stub.sign({ privateKey: keys.privateKey, certificate })]),
    />AAAA<\/\w+:BinarySecurityToken>/,
  );
});

const rulings = await moduleOf(echoWsdl(
  '<sequence><element name="code" type="QName"/><element name="note" type="anyType" minOccurs="0"/></sequence>',
));
const ruling = (content, attributes = "") => `<t:OpResponse xmlns:t="urn:t"${attributes}>${content}</t:OpResponse>`;
const readRuling = (reply) =>
  rulings.createClient({ fetch: answering(reply), plugins: [verifyBody(keys)], onWarning() {} }).Op({ code: "a" });
const declaring = (reply, tag, declaration) => reply.replace(new RegExp(`<\\w+:${tag}\\b`), `$& ${declaration}`);

Deno.test("a declaration around an element that was signed on its own does not change a QName", async () => {
  const genuine = envelope(await signXml(ruling("<t:code>paid</t:code>"), keys));
  for (const tag of ["Envelope", "Body"]) {
    assert.deepEqual(await readRuling(declaring(genuine, tag, 'xmlns="urn:other"')), { code: "paid" });
  }
});

Deno.test("a declaration that an exclusive signature leaves out does not change a QName", async () => {
  const genuine = envelope(await signXml(ruling("<t:code>paid</t:code>"), { ...keys, canonicalization: "exclusive" }));
  for (const tag of ["Envelope", "OpResponse", "code"]) {
    assert.deepEqual(await readRuling(declaring(genuine, tag, 'xmlns="urn:other"')), { code: "paid" });
  }
});

Deno.test("a declaration that is not signed does not choose an xsi:type", async () => {
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  const digested = ruling(`<t:code>paid</t:code><t:note ${xsi} xsi:type="x:int">007</t:note>`);
  const signature = signatureOf(keys, [{ uri: "", digested }], { transforms: [ENVELOPED, EXCLUSIVE] });
  const genuine = envelope(digested.replace("</t:OpResponse>", `${signature}$&`));
  const changed = declaring(genuine, "note", 'xmlns:x="http://www.w3.org/2001/XMLSchema"');
  assert.deepEqual(JSON.stringify(await readRuling(changed)), JSON.stringify(await readRuling(genuine)));
});

Deno.test("a signed declaration resolves a QName, wherever it stands", async () => {
  const onElement = envelope(await signXml(ruling("<t:code>c:paid</t:code>", ' xmlns:c="urn:c"'), keys));
  const unsigned = declaring(envelope(ruling("<t:code>c:paid</t:code>")), "Envelope", 'xmlns:c="urn:c"');
  const onEnvelope = await signXml(unsigned, { ...keys, element: "OpResponse" });
  for (const reply of [onElement, onEnvelope]) assert.deepEqual(await readRuling(reply), { code: "{urn:c}paid" });
});

const notes = await moduleOf(echoWsdl('<sequence/><anyAttribute processContents="lax"/>'));

Deno.test("a signed xml:lang stays on its element, though it is moved to the Body", async () => {
  const genuine = await signXml(envelope(ruling("", ' xml:lang="en"')), { ...keys, element: "OpResponse" });
  const moved = declaring(genuine.replace(' xml:lang="en"', ""), "Body", 'xml:lang="en"');
  const { $attributes } = await notes.createClient({ fetch: answering(moved), plugins: [verifyBody(keys)] }).Op({});
  assert.equal($attributes["{http://www.w3.org/XML/1998/namespace}lang"], "en");
});

Deno.test("an inherited xml:lang that the schema lacks is no departure", async () => {
  const reply = declaring(envelope(RESULT), "Envelope", 'xml:lang="en"');
  const withId = reply.replace("<GetOrderResponse", '$& xmlns:u="urn:u" u:Id="r"');
  assert.deepEqual(await read(await signXml(withId, { ...keys, element: "GetOrderResponse" })), ORDER);
});

Deno.test("signBody signs only the `operations` that it is given", async () => {
  assert.match(await sent([signBody({ ...keys, operations: ["GetOrder"] })]), /<Signature/);
  assert.doesNotMatch(await sent([signBody({ ...keys, operations: ["SaveOrder"] })]), /<Signature/);
  for (const operations of [[], "GetOrder"]) {
    assert.throws(() => signBody({ ...keys, operations }), /`operations` must/);
  }
});

Deno.test('for signBody, the element "*" is the Body\'s, by its id', async () => {
  assert.match(await sent([signBody({ ...keys, element: "*" })]), /:GetOrder [^>]*Id="([^"]+)".* URI="#\1"/);
});

Deno.test("verifyBody asks a function once, with the certificate in the Body", async () => {
  const asked = [];
  const plugins = [verifyBody({ certificate: (carried) => asked.push(carried) && carried[0] })];
  const fetch = answering(envelope(await signXml(RESULT, keys)));
  assert.deepEqual(await stub.createClient({ fetch, plugins }).GetOrder({ id: 1n }), ORDER);
  assert.deepEqual(asked, [[keys.certificate]]);
});

const signedExclusively = (digested) =>
  digested.replace(
    "</t:OpResponse>",
    `${signatureOf(keys, [{ uri: "", digested }], { transforms: [ENVELOPED, EXCLUSIVE] })}$&`,
  );

Deno.test("a QName whose prefix the signature leaves out is refused", async () => {
  const reply = declaring(envelope(signedExclusively(ruling("<t:code>c:paid</t:code>"))), "code", 'xmlns:c="urn:c"');
  await assert.rejects(readRuling(reply), { name: "SignatureError", message: /prefix c, .* InclusiveNamespaces/ });
});

Deno.test("the text that a plugin further out reads has no unsigned declaration either", async () => {
  const rereading = { order: -2000, send: async (request, next) => new Response(await (await next(request)).text()) };
  const read = (reply) =>
    rulings.createClient({ fetch: answering(reply), plugins: [rereading, verifyBody(keys)], onWarning() {} })
      .Op({ code: "a" });
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  const element = signedExclusively(ruling(`<t:code>paid</t:code><t:note ${xsi} xsi:type="x:Odd">7</t:note>`));
  const genuine = envelope(element);
  const changed = [
    `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body>${element}</Body></Envelope>`,
    ...["Envelope", "Body", "code"].map((tag) => declaring(genuine, tag, 'xmlns="urn:other"')),
    ...["Envelope", "Body"].map((tag) => declaring(genuine, tag, 'xmlns:x="urn:other" x:used=""')),
    declaring(genuine, "note", 'xmlns:x="urn:other"'),
  ];
  const expected = JSON.stringify(await read(genuine));
  assert.match(expected, /"code":"paid".*Odd/);
  for (const reply of changed) assert.equal(JSON.stringify(await read(reply)), expected);
});

Deno.test("signBody needs a Body of just one element", async () => {
  for (const copies of [0, 2]) {
    const repeating = {
      send: (request, next) =>
        next({ ...request, soapBody: request.soapBody.replace(/(?<=Body[^>]*>).*(?=<\/)/, "<a/>".repeat(copies)) }),
    };
    await assert.rejects(sent([repeating, signBody(keys)]), /a Body of one element/);
  }
});

Deno.test("a header keeps the Envelope's declarations in the text that a plugin further out reads", async () => {
  let text;
  const reading = {
    order: -2000,
    send: async (request, next) => new Response(text = await (await next(request)).text()),
  };
  const reply = declaring(envelope(await signXml(RESULT, keys), "<code>c:paid</code>"), "Envelope", 'xmlns:c="urn:c"');
  await stub.createClient({ fetch: answering(reply), plugins: [reading, verifyBody(keys)], onWarning() {} })
    .GetOrder({ id: 1n });
  assert.match(text, /:Header [^>]*xmlns:c="urn:c"/);
});
