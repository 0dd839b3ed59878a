import assert from "node:assert/strict";
import fc from "fast-check";
import { settings } from "../../../support/fuzz.ts";
import { elementPattern, envelopeBy, guarded, secured } from "../../../support/guarded.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER, ORDER_XML } from "../../../support/orders.ts";
import { bodyOf, envelopeOf, securityOf, signatureOf, stampOf, withId } from "../../../support/signer.ts";
import { tamper, tamperings } from "../../../support/tampering.ts";

const { addressing, createClient, requireUsernameToken, sign, signReply, verifyReply, verifyRequest } = secured;
const [own, ada, bob] = [makeKeys("service"), makeKeys("ada"), makeKeys("bob")];
const guardedBy = (options = {}) => guarded([verifyRequest({ certificate: ada.certificate, ...options })]);
const REFUSAL = await guardedBy().post(await envelopeBy([]));
const BODY = bodyOf(`<SaveOrder xmlns="urn:example:orders">${ORDER_XML}</SaveOrder>`);
const actionOf = (text, id = "a") =>
  `<Action xmlns="http://www.w3.org/2005/08/addressing" ${withId(id)}>${text}</Action>`;

async function assertRefused(xml, reason, service = guardedBy()) {
  const before = service.calls.length;
  assert.equal(await service.post(xml), REFUSAL);
  assert.equal(service.calls.length, before);
  assert.match(service.hears.at(-1), reason);
}

function seenOnce() {
  const seen = new Map();
  return Object.assign((nonce, expires) => !seen.has(nonce) && !!seen.set(nonce, expires), { seen });
}

Deno.test("the method learns which of the certificates has signed", async () => {
  const { fetch, calls } = guardedBy({ certificate: [ada.certificate, bob.certificate] });
  for (const keys of [ada, bob]) await createClient({ fetch, plugins: [sign(keys)] }).SaveOrder(ORDER);
  assert.deepEqual(calls.map(({ caller }) => caller), [ada, bob].map(({ certificate }) => ({ certificate })));
});

Deno.test("a function chooses among the certificates that the request carries", async () => {
  const service = guardedBy({ certificate: (carried) => carried.find((pem) => pem === bob.certificate) });
  for (const keyReference of ["token", "certificate"]) {
    await service.post(await envelopeBy([sign({ ...bob, keyReference })]));
  }
  assert.equal(service.calls.length, 2);
  await assertRefused(await envelopeBy([sign(ada)]), /gave none/, service);
});

Deno.test("every refusal is the same FailedCheck", async () => {
  assert.match(REFUSAL, /<faultcode[^>]*>\w+:FailedCheck</);
  await assertRefused(await envelopeBy([sign(bob)]), /not that of a trusted/);
  await assertRefused((await envelopeBy([sign(ada)])).replace("Ada", "Eve"), /request's Body is not what was signed/);
  await assertRefused(await envelopeBy([sign({ ...ada, parts: ["Timestamp"] })]), /no signature of its Body/);
  await assertRefused(await envelopeBy([sign({ ...ada, now: () => new Date(0) })]), /has expired/);
  await assertRefused("<a>", /malformed/);
});

Deno.test("a refusal is in the request's version of SOAP", async () => {
  const call = createClient({ fetch: guardedBy().fetch, soapVersion: "1.2" }).SaveOrder(ORDER);
  await assert.rejects(call, { code: "Sender", subcodes: ["FailedCheck"] });
});

Deno.test("an unsigned action does not choose the operation", async () => {
  const service = guardedBy();
  await service.post(await envelopeBy([sign(ada)]), { soapaction: '"urn:example:orders:get"' });
  assert.equal(service.calls[0].operation, "SaveOrder");
});

Deno.test("a signed Action must not be another operation's", async () => {
  const service = guardedBy();
  await createClient({ fetch: service.fetch, plugins: [addressing(), sign(ada)] }).SaveOrder(ORDER);
  const action = actionOf("urn:example:orders:get");
  assert.match(
    await service.post(envelopeOf(action + securityOf(signatureOf(ada, [action, BODY])), BODY)),
    /another op/,
  );
  assert.equal(service.calls.length, 1);
});

Deno.test("two signed Actions are refused", async () => {
  const actions = [actionOf("urn:a"), actionOf("urn:b", "b")];
  await assertRefused(
    envelopeOf(actions.join("") + securityOf(signatureOf(ada, [...actions, BODY])), BODY),
    /one signed Action/,
  );
});

Deno.test("a signed header cannot be moved out of the method's sight", async () => {
  const xml = await envelopeBy([sign({ ...ada, headers: ["Session"] })], {
    soapHeaders: { session: { token: "abc" } },
  });
  const [session] = elementPattern("Session").exec(xml);
  await assertRefused(xml.replace(session, "<aside>$&</aside>"), /Session is not a header block/);
  await assertRefused(xml.replace(session, "").replace("</wsse:Security>", `${session}$&`), /not a header block/);
});

Deno.test("what another trusted caller has signed does not go with this caller's Body", async () => {
  const stamp = stampOf();
  const xml = envelopeOf(securityOf(stamp + signatureOf(bob, [stamp]) + signatureOf(ada, [BODY])), BODY);
  await assertRefused(xml, /Timestamp is not signed/, guardedBy({ certificate: [ada.certificate, bob.certificate] }));
});

Deno.test("`claimNonce` refuses a signature that it has seen, however that is spelled", async () => {
  const claimNonce = seenOnce();
  const [service, xml] = [guardedBy({ claimNonce }), await envelopeBy([sign(ada)])];
  await service.post(xml);
  await service.post(await envelopeBy([sign(ada)]));
  assert.equal(service.calls.length, 2);
  assert.deepEqual([...claimNonce.seen.values()][0], new Date(/Expires>([^<]+)/.exec(xml)[1]));
  for (const again of [xml, xml.replace("SignatureValue>", "$& ")]) await assertRefused(again, /seen before/, service);
});

Deno.test("`claimNonce` is not asked about a request that is not signed", async () => {
  const claimNonce = seenOnce();
  await assertRefused(await envelopeBy([sign(bob)]), /not that of a trusted/, guardedBy({ claimNonce }));
  assert.equal(claimNonce.seen.size, 0);
});

Deno.test("`claimNonce` needs a Timestamp under the Body's own signature", async () => {
  const stamp = stampOf();
  const apart = envelopeOf(securityOf(stamp + signatureOf(ada, [stamp]) + signatureOf(ada, [BODY])), BODY);
  for (const xml of [apart, await envelopeBy([sign({ ...ada, timestamp: false })])]) {
    await assertRefused(xml, /signed together/, guardedBy({ claimNonce: seenOnce() }));
  }
});

Deno.test("a request that expires while the store is asked is refused", async () => {
  let ahead = 0;
  const service = guardedBy({ now: () => new Date(Date.now() + ahead), claimNonce: () => (ahead = 400_000, true) });
  await assertRefused(await envelopeBy([sign(ada)]), /has expired/, service);
  assert.throws(() => guardedBy({ claimNonce: true }), TypeError);
});

Deno.test("a signature and a password both tell of the caller", async () => {
  const { fetch, calls } = guarded([requireUsernameToken({ passwordOf: () => "secret" }), verifyRequest(ada)]);
  const token = secured.usernameToken({ username: "ada", password: "secret" });
  await createClient({ fetch, plugins: [token, sign({ ...ada, headers: ["UsernameToken"] })] }).SaveOrder(ORDER);
  assert.deepEqual(calls[0].caller, { certificate: ada.certificate, username: "ada" });
});

Deno.test("signReply signs a result, a method's Fault and a refusal", async () => {
  const { fetch } = guarded([verifyRequest(ada), signReply({ ...own, parts: ["Body", "Timestamp", "Quota"] })]);
  const clientOf = (keys) => createClient({ fetch, plugins: [sign(keys), verifyReply(own)] });
  assert.equal((await clientOf(ada).GetOrder.withResponse({ id: 1n })).soapHeaders.quota, 7);
  await assert.rejects(clientOf(ada).GetOrder({ id: 404n }), { name: "SoapFault", reason: "No order for Ada" });
  await assert.rejects(clientOf(bob).GetOrder({ id: 1n }), { name: "SoapFault", code: "FailedCheck" });
});

Deno.test("no change to a signed request reaches the method", async () => {
  const options = { soapHeaders: { session: { token: "Ada" } } };
  const genuine = await envelopeBy([sign({ ...ada, headers: ["Session"] })], options);
  const service = guardedBy();
  await fc.assert(
    fc.asyncProperty(tamperings, async (steps) => {
      await service.post(tamper(genuine, steps, (xml) => xml.replaceAll("Ada", "Eve").replace("id>1<", "id>2<")));
      const { order, soapHeaders } = service.calls.at(-1) ?? { order: ORDER, ...options };
      assert.deepEqual([order, soapHeaders.session], [ORDER, { token: "Ada" }]);
    }),
    settings(0.1),
  );
  assert.ok(service.calls.length > 10 && service.hears.length > 10);
});
