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
  await assertRefused(xml.replace(session, "<aside>$&</aside>"), /Session is out of its place/);
  await assertRefused(xml.replace(session, "").replace("</wsse:Security>", `${session}$&`), /out of its place/);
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

Deno.test("another user's token cannot take the place of a signed one", async () => {
  const tokenOf = (username) => secured.usernameToken({ username, password: "secret" });
  const xml = await envelopeBy([tokenOf("ada"), sign({ ...ada, headers: ["UsernameToken"] })]);
  const [[signed], [forged]] = [xml, await envelopeBy([tokenOf("eve")])].map((each) =>
    elementPattern("UsernameToken").exec(each)
  );
  await assertRefused(xml.replace(signed, `<aside>${signed}</aside>${forged}`), /out of its place/);
  await assertRefused(xml.replace(signed, forged).replace("</ds:KeyInfo>", `${signed}$&`), /out of its place/);
  await assertRefused(
    xml.replace(signed, forged).replace("</soap:Header>", `${signed}$&`),
    /UsernameToken is not signed/,
  );
});

Deno.test("a signature may cover its own KeyInfo", async () => {
  const keyInfo = `<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#" Id="k"></KeyInfo>`;
  const signature = signatureOf(ada, [keyInfo, BODY]).replace("</Signature>", `${keyInfo}$&`);
  assert.match(await guardedBy().post(envelopeOf(securityOf(signature), BODY)), /SaveOrderResponse/);
});

Deno.test("one of two signed headers of a name cannot be moved aside", async () => {
  const [first, second] = ["a", "b"].map((id) => `<Note ${withId(id)}>${id}</Note>`);
  const security = securityOf(signatureOf(ada, [first, second, BODY]));
  await assertRefused(envelopeOf(`${first}<aside>${second}</aside>${security}`, BODY), /out of its place/);
});

Deno.test("`signedHeaders` must be signed where a request has them", async () => {
  const service = guardedBy({ signedHeaders: ["Session"] });
  const options = { soapHeaders: { session: { token: "abc" } } };
  await service.post(await envelopeBy([sign(ada)]));
  await service.post(await envelopeBy([sign({ ...ada, headers: ["Session"] })], options));
  assert.equal(service.calls.length, 2);
  await assertRefused(await envelopeBy([sign(ada)], options), /Session is not signed/, service);
});

Deno.test("a request is the same to `claimNonce` with its signatures in another order", async () => {
  const stamp = stampOf();
  const signatures = [signatureOf(ada, [stamp, BODY]), signatureOf(ada, [BODY, stamp])];
  const service = guardedBy({ claimNonce: seenOnce() });
  assert.match(await service.post(envelopeOf(securityOf(stamp + signatures.join("")), BODY)), /SaveOrderResponse/);
  await assertRefused(envelopeOf(securityOf(stamp + signatures[1]), BODY), /seen before/, service);
});

Deno.test("two callers may send the same request", async () => {
  const stamp = stampOf();
  const service = guardedBy({ certificate: [ada.certificate, bob.certificate], claimNonce: seenOnce() });
  for (const keys of [ada, bob]) {
    await service.post(envelopeOf(securityOf(stamp + signatureOf(keys, [stamp, BODY])), BODY));
  }
  assert.equal(service.calls.length, 2);
});

const stampedBy = (...stamps) => envelopeOf(securityOf(stamps.join("") + signatureOf(ada, [...stamps, BODY])), BODY);
const LATE_END = "<u:Expires>9999-01-01T00:00:00Z</u:Expires>";

Deno.test("`claimNonce` keeps a nonce for an hour at most, and takes no older request", async () => {
  const xml = stampedBy(stampOf(new Date(0)).replace("</u:Timestamp>", `${LATE_END}$&`));
  const claimNonce = seenOnce();
  await guardedBy({ claimNonce, now: () => new Date(3_599_999) }).post(xml);
  assert.deepEqual([...claimNonce.seen.values()], [new Date(3_600_000)]);
  await assertRefused(xml, /an hour old/, guardedBy({ claimNonce, now: () => new Date(3_600_000) }));
});

Deno.test("`claimNonce` needs just one Timestamp, with a Created", async () => {
  const service = guardedBy({ claimNonce: seenOnce() });
  await assertRefused(stampedBy(stampOf().replace(elementPattern("Created"), LATE_END)), /no Created/, service);
  await assertRefused(stampedBy(stampOf(), stampOf().replace('"stamp"', '"other"')), /just one Timestamp/, service);
});

Deno.test("a Timestamp that repeats a time is refused", async () => {
  await assertRefused(stampedBy(stampOf().replace(elementPattern("Created"), "$&$&")), /more than one Created/);
});

Deno.test("a `holder` is understood, and no other block of its namespace is", async () => {
  const block = (name, content = "") => `<${name} xmlns="urn:seal" s:mustUnderstand="1">${content}</${name}>`;
  const seal = block("Seal", signatureOf(ada, [BODY]));
  const service = guardedBy({ holder: "Seal" });
  assert.match(await service.post(envelopeOf(seal, BODY)), /SaveOrderResponse/);
  assert.match(await service.post(envelopeOf(seal + block("Other"), BODY)), /MustUnderstand/);
});

Deno.test("a stranger cannot include one attachment many times over", async () => {
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/>';
  const root = envelopeOf("", bodyOf(include.repeat(3)));
  const service = guardedBy();
  await service.post(`--b\r\n\r\n${root}\r\n--b\r\nContent-ID: <a>\r\n\r\n${"a".repeat(10_000)}\r\n--b--`, {
    "content-type": "multipart/related; boundary=b",
  });
  assert.match(service.hears[0], /is exceeded/);
});

Deno.test("a Fault that `claimNonce` meets does not go to the caller", async () => {
  const failing = () => Promise.reject(new secured.SoapFault({ reason: "backend" }));
  assert.match(await guardedBy({ claimNonce: failing }).post(await envelopeBy([sign(ada)])), /Internal server error/);
});

Deno.test("a reference parameter that a caller plants is not signed with the reply", async () => {
  const planted = '<Quota xmlns="urn:example:orders">999</Quota>';
  const replyTo =
    `<ReplyTo xmlns="http://www.w3.org/2005/08/addressing"><ReferenceParameters>${planted}</ReferenceParameters></ReplyTo>`;
  const reply = await guarded([signReply({ ...own, headers: ["Quota"] })]).post(
    envelopeOf(actionOf("urn:a") + replyTo, BODY),
  );
  assert.doesNotMatch(/<[^<]*>999</.exec(reply)[0], /Id=/);
});
