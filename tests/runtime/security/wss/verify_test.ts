// The replies here are signed by `sign`. Those of WSS4J and xmlsec1 are in tests/interop/.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER, ORDER_REPLY, ORDER_XML } from "../../../support/orders.ts";
import { addonOf, answering, fixture } from "../../../support/project.ts";
import { checkChangedReplies } from "../../../support/signed_replies.ts";
import {
  bodyOf,
  DS,
  ENVELOPED,
  envelopeOf,
  EXCLUSIVE,
  INCLUSIVE,
  quotaOf,
  securityOf,
  signatureOf,
  SOAP,
  stampOf,
  withId,
  WSSE,
} from "../../../support/signer.ts";
import { envelope } from "../../../support/wsdl.ts";

const stub = await fixture("orders", { with: ["verify"] });
const { SignatureError, verifyReply } = await addonOf(stub, "verify");
const [keys, stranger] = [makeKeys(), makeKeys()];
const order = (content = ORDER_XML) => `<GetOrderResponse xmlns="urn:example:orders">${content}</GetOrderResponse>`;
const FAULT = "<soap:Fault><faultcode>soap:Client</faultcode><faultstring>No</faultstring></soap:Fault>";
const WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";

/** An envelope with this content in its Body, signed. */
async function signed(content: string, plugins = [], signer = keys) {
  const body = {
    order: -1,
    send: (request, next) => next({ ...request, soapBody: `<soap:Body>${content}</soap:Body>` }),
  };
  const fetch = answering(ORDER_REPLY);
  await stub.createClient({ fetch, plugins: [body, ...plugins, stub.sign(signer)] }).GetOrder({ id: 1n });
  return fetch.requests[0].body;
}

function clientFor(reply, init?, options = {}) {
  return stub.createClient({ fetch: answering(reply, init), plugins: [verifyReply(keys)], ...options });
}
const read = (reply, init?, options?) => clientFor(reply, init, options).GetOrder({ id: 1n });

Deno.test("a signed reply is read, and each changed one is refused", async () => {
  await checkChangedReplies(await signed(order()), read);
});

Deno.test("only the given certificates are trusted, whatever the reply carries", async () => {
  const reply = await signed(order(), [], stranger);
  await assert.rejects(read(reply), (error) => error instanceof SignatureError && error instanceof stub.SoapError);
  for (const certificate of [[keys.certificate, stranger.certificate], keys.certificate + stranger.certificate]) {
    assert.deepEqual(await read(reply, {}, { plugins: [verifyReply({ certificate })] }), ORDER);
  }
  for (const certificate of [undefined, [], keys.privateKey, [keys.certificate, ""]]) {
    assert.throws(() => verifyReply({ certificate }), /Expected a PEM block/);
  }
});

Deno.test("the Timestamp must be of now", async () => {
  const stamped = (created, expires) => {
    const time = (name, seconds) =>
      seconds === undefined ? "" : `<u:${name}>${new Date(Date.now() + 1000 * seconds).toISOString()}</u:${name}>`;
    const times = `<u:Timestamp xmlns:u="${WSU}">${time("Created", created)}${time("Expires", expires)}</u:Timestamp>`;
    const block = `<Security xmlns="${WSU.replace("utility", "secext")}">${times}</Security>`;
    return signed(order(), [{ send: (request, next) => next({ ...request, soapHeaders: [block] }) }]);
  };
  for (const times of [[-3600, 600], [30, 600], [-100]]) assert.deepEqual(await read(await stamped(...times)), ORDER);
  for (const times of [[-10, -1], [-600], []]) await assert.rejects(read(await stamped(...times)), /has expired/);
  await assert.rejects(read(await stamped(600, 900)), /in the future/);
  const hidden = (await stamped(-10, -1)).replace(/<u:Timestamp[^]*<\/u:Timestamp>/, "<old>$&</old>");
  await assert.rejects(read(hidden), /has expired/);
});

Deno.test("a signed Fault is thrown as it is, and an unsigned one is the cause", async () => {
  await assert.rejects(read(await signed(FAULT), { status: 500 }), { name: "SoapFault", reason: "No" });
  const error = await read(envelope(FAULT.replaceAll("soap:", "e:")), { status: 500 }).catch((error) => error);
  assert.deepEqual([error.name, error.cause.name, error.cause.reason], ["SignatureError", "SoapFault", "No"]);
  await assert.rejects(read("<html>Down</html>", { status: 502 }), { name: "HttpError", status: 502 });
  await assert.rejects(read("<html>Sign in</html>"), { name: "HttpError", status: 200 });
});

Deno.test("a stream gives no record before the whole reply is checked", async () => {
  const reply = await signed(
    `<ListOrdersResponse xmlns="urn:example:orders"><orders>${
      `<order>${ORDER_XML}</order>`.repeat(2000)
    }</orders></ListOrdersResponse>`,
  );
  const stream = (xml) => clientFor(xml).ListOrders.stream({}, ["orders", "order"]);
  assert.equal((await Array.fromAsync(stream(reply))).length, 2000);
  await assert.rejects(stream(reply.replace("</orders>", " $&")).next(), { name: "SignatureError" });
});

Deno.test("signed content cannot take a value from what is not signed", async () => {
  const reply = await signed(order(ORDER_XML.replace("<customer>Ada", '<customer href="#c">')));
  await assert.rejects(
    read(reply.replace("</soap:Header>", '<c id="c">Eve</c>$&')),
    /refers to an element that is not signed/,
  );
  const ownIds = await signed(order(`${ORDER_XML}<x Id="1"/><x Id="1"/>`));
  assert.deepEqual(await read(ownIds), ORDER);
});

Deno.test("an included attachment counts as its text, and any other is refused", async () => {
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a%40b"/>';
  const readParts = (xml, content) =>
    read(`--b\r\n\r\n${xml}\r\n--b\r\nContent-ID: <a@b>\r\n\r\n${content}\r\n--b--`, {
      headers: { "content-type": "multipart/related; boundary=b" },
    });
  const reply = await signed(order(`${ORDER_XML.replace("Ada", "YWJj")}<scan>YWJj</scan>`));
  const { customer, scan } = await readParts(reply.replaceAll(">YWJj<", `>${include}<`), "abc");
  assert.deepEqual([customer, scan], ["YWJj", Uint8Array.of(97, 98, 99)]);
  await assert.rejects(readParts(reply.replaceAll(">YWJj<", `>${include}<`), "abd"), /not what was signed/);
  await assert.rejects(readParts(reply, "abc"), /attachment that is not signed/);
  const smuggled = reply.replace("</soap:Header>", `<note>${include}</note>$&`);
  await assert.rejects(readParts(smuggled, "abc"), /attachment that is not signed/);
});

Deno.test("a reply is checked in its own charset", async () => {
  const latin = Uint8Array.from(
    await signed(order(ORDER_XML.replace("Ada", "Zoë"))),
    (character) => character.charCodeAt(0),
  );
  assert.equal((await read(latin, {}, { charset: "iso-8859-1" })).customer, "Zoë");
});

Deno.test("a one-way call needs no signature to succeed, and shows nothing of an unsigned reply", async () => {
  const { createClient } = await fixture("user_guide");
  const send = (reply) =>
    createClient({ fetch: answering(reply), plugins: [verifyReply(keys)] }).DoInOnly.withResponse({
      messageString: "",
    });
  for (const reply of [null, "Accepted", envelope("", "<o:Forged/>")]) {
    assert.deepEqual((await send(reply)).soapHeaders, {});
  }
  await assert.rejects(send(envelope(FAULT.replaceAll("soap:", "e:"))), { name: "SignatureError" });
});

Deno.test("a small reply whose canonical form is huge is refused", async () => {
  const swollen = `<x xmlns:p="${"u".repeat(2000)}">${"<p:y/>".repeat(300_000)}</x>`;
  const reply = (await signed(order())).replace("Ada", swollen);
  await assert.rejects(read(reply), { name: "SignatureError", message: /canonical form is too large/ });
});

const BODY = bodyOf(order());

Deno.test("an unsigned Envelope within the checked document is never the one that is read", async () => {
  const genuine = `<s:Header>${securityOf(signatureOf(keys, [BODY]))}</s:Header>${BODY}`;
  const forged = ORDER_REPLY.replace("Ada", "Eve");
  const underRoot = (lead) => `<x xmlns:s="${SOAP}">${lead}${forged}${genuine}</x>`;
  for (const reply of [Buffer.from(`\ufeff${underRoot("")}`, "utf16le"), underRoot("<![CDATA[<!--]]>")]) {
    await assert.rejects(read(reply), { name: /^(Signature|Http)Error$/ });
  }
  const start = `<à:Envelope xmlns:à="${SOAP}" xmlns:s="${SOAP}">`;
  assert.deepEqual(await read(`${start}<![CDATA[<!--]]>${forged}<?p <!-- ?>${genuine}</à:Envelope>`), ORDER);
});

Deno.test("an unsigned header cannot take the place of a signed one", async () => {
  const signature = signatureOf(keys, [quotaOf(5), BODY]);
  const quotaIn = async (header) =>
    (await clientFor(envelopeOf(header, BODY)).GetOrder.withResponse({ id: 1n })).soapHeaders.quota;
  assert.equal(await quotaIn(quotaOf(5) + securityOf(signature)), 5);
  for (const forged of ['<Quota xmlns="urn:example:orders">9</Quota>', "<Quota>9</Quota>"]) {
    assert.equal(await quotaIn(forged + quotaOf(5) + securityOf(signature)), 5);
    assert.equal(await quotaIn(forged + securityOf(`${signature}<aside>${quotaOf(5)}</aside>`)), 5);
  }
});

Deno.test("a signed redirect does not make the next reply trusted", async () => {
  const redirect = { status: 307, headers: { location: "/next" } };
  const mislabelled = { status: 500, headers: { "content-type": "text/xml; charset=utf-16" } };
  const answer = ({ url }) =>
    url.endsWith("/next")
      ? new Response(envelope(FAULT.replaceAll("soap:", "e:")), mislabelled)
      : new Response(envelopeOf(securityOf(signatureOf(keys, [BODY])), BODY), redirect);
  await assert.rejects(read(answer), { name: "HttpError", status: 500 });
});

const secured = (content, body = BODY) => envelopeOf(securityOf(content), body);

Deno.test("each valid way to sign a Body is accepted", async () => {
  const stamp = stampOf();
  const comments = `${EXCLUSIVE}WithComments`;
  const whole = { uri: "", digested: secured("").replace(BODY, BODY.replace(` xmlns:s="${SOAP}"`, "")) };
  const replies = [
    secured(signatureOf(keys, [BODY], { transforms: [ENVELOPED, EXCLUSIVE] })),
    secured(
      signatureOf(keys, [BODY], { transforms: [comments], form: comments, aside: "<!-- signed -->" }),
      BODY.replace("Ada", "A<!-- not -->da"),
    ),
    secured(signatureOf(keys, [BODY], { transforms: [INCLUSIVE] })),
    secured(signatureOf(keys, [whole], { transforms: [ENVELOPED] })),
    secured(stamp + signatureOf(keys, [stamp]) + signatureOf(keys, [BODY])),
    secured(stamp + signatureOf(stranger, [BODY]) + signatureOf(keys, [stamp, BODY]) + signatureOf(keys, [BODY])),
  ];
  for (const reply of replies) {
    assert.deepEqual(await read(reply), ORDER);
    await assert.rejects(read(reply.replace("9.50", "0.50")), /not what was signed/);
  }
  await assert.rejects(
    read(secured(stamp + signatureOf(stranger, [stamp]) + signatureOf(keys, [BODY]))),
    /Timestamp is not signed/,
  );
  await assert.rejects(read(secured(signatureOf(keys, [BODY]).repeat(33))), /too many signatures/);
});

Deno.test("a signature may cover its certificate through the STR-Transform, in the reply or not", async () => {
  const type = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
  const token = (declarations, id) =>
    `<w:BinarySecurityToken ${declarations}${id} ValueType="${type}">${
      keys.certificate.replace(/-.*-|\s/g, "")
    }</w:BinarySecurityToken>`;
  const transforms =
    `<Transform Algorithm="${WSSE.replace("wssecurity-secext-1.0.xsd", "soap-message-security-1.0#STR-Transform")}">` +
    `<w:TransformationParameters xmlns:w="${WSSE}"><CanonicalizationMethod Algorithm="${EXCLUSIVE}"></CanonicalizationMethod></w:TransformationParameters></Transform>`;
  for (const [id, name] of [[' Id="t"', '<w:Reference URI="#t"/>'], ["", "<w:KeyIdentifier>AAAA</w:KeyIdentifier>"]]) {
    const digested = token(`xmlns="" xmlns:w="${WSSE}"`, id);
    const reference = `<w:SecurityTokenReference ${withId("r")}>${name}</w:SecurityTokenReference>`;
    const signature = signatureOf(keys, [BODY, { uri: "#r", transforms, digested }]);
    assert.deepEqual(await read(secured((id && token("", id)) + reference + signature)), ORDER);
    await assert.rejects(
      read(secured(reference.replace(name, '<w:Reference URI="#body"/>') + signature)),
      /not what was signed/,
    );
  }
});

Deno.test("the headers of another signed reply cannot be brought along", async () => {
  const other = bodyOf(order(), "other");
  const borrowed = signatureOf(keys, [quotaOf(9), other]) + other;
  const reply = envelopeOf(quotaOf(9) + securityOf(signatureOf(keys, [BODY]) + borrowed), BODY);
  await assert.rejects(read(reply), /more than one Body/);
});

Deno.test("what is put into an enveloped Signature is not read", async () => {
  const digested = secured("").replace(BODY, BODY.replace(` xmlns:s="${SOAP}"`, ""));
  const signature = signatureOf(keys, [{ uri: "", digested }], { transforms: [ENVELOPED] });
  const reply = secured(signature.replace("</Signature>", `<Object xmlns="${DS}">Eve</Object>$&`));
  const { soapHeaders } = await clientFor(reply).GetOrder.withResponse({ id: 1n });
  assert.deepEqual(soapHeaders.$any.map(({ name, children }) => [name, children]), [["Security", []]]);
});

Deno.test("requireTimestamp refuses a reply without one", async () => {
  const plugins = [verifyReply({ ...keys, requireTimestamp: true })];
  assert.deepEqual(await read(await signed(order()), {}, { plugins }), ORDER);
  await assert.rejects(read(secured(signatureOf(keys, [BODY])), {}, { plugins }), /has no Timestamp/);
});

Deno.test("a checked reply keeps its attachments", async () => {
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/>';
  const xml = (await signed(order(`${ORDER_XML}<scan>YWJj</scan>`))).replace(">YWJj<", `>${include}<`);
  const parts = `--b\r\n\r\n${xml}\r\n--b\r\nContent-ID: <a>\r\nContent-Type: text/plain\r\n\r\nabc\r\n--b--`;
  const client = clientFor(parts, { headers: { "content-type": "multipart/related; boundary=b" } });
  const { attachments } = await client.GetOrder.withResponse({ id: 1n });
  assert.deepEqual(attachments, [{ id: "a", contentType: "text/plain", bytes: Uint8Array.of(97, 98, 99) }]);
});

Deno.test("a plugin further out reads the checked envelope, and may pass on a copy", async () => {
  const copying = { order: -2000, send: async (request, next) => new Response(await (await next(request)).text()) };
  const latin = Buffer.from(await signed(order(ORDER_XML.replace("Ada", "Zoë"))), "latin1");
  const { customer } = await read(latin, {}, { charset: "iso-8859-1", plugins: [copying, verifyReply(keys)] });
  assert.equal(customer, "Zoë");
});

Deno.test("a plugin further out gets nothing of a refused reply", async () => {
  const seen = [];
  const watching = {
    order: -2000,
    async send(request, next) {
      const response = await next(request);
      seen.push(await response.clone().text());
      return response;
    },
  };
  await assert.rejects(read(ORDER_REPLY, { status: 500 }, { plugins: [watching, verifyReply(keys)] }), { status: 500 });
  assert.deepEqual(seen, [""]);
});

Deno.test("a Body counts only in SOAP's namespace", async () => {
  await assert.rejects(read((await signed(order())).replaceAll("soap:Body", "Body")), /has no Body/);
});

Deno.test("a signed Header cannot be moved aside for a forged one", async () => {
  const header = `<s:Header xmlns:s="${SOAP}" ${withId("h")}><quota>5</quota></s:Header>`;
  const reply = envelopeOf(
    `<o:Forged xmlns:o="urn:o"/>${securityOf(signatureOf(keys, [header, BODY]) + header)}`,
    BODY,
  );
  await assert.rejects(read(reply), /more than one Header/);
});

Deno.test("signed text cannot be passed off as the attachment that a signed pointer names", async () => {
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/>';
  const readWith = async (pointer, id = "a") => {
    const xml = await signed(order(ORDER_XML.replace("Ada", "YWJj") + pointer));
    const root = xml.replace(">YWJj<", `>${include.replace("cid:a", `cid:${id}`)}<`);
    return read(`--b\r\n\r\n${root}\r\n--b\r\nContent-ID: <${id}>\r\n\r\nabc\r\n--b--`, {
      headers: { "content-type": "multipart/related; boundary=b" },
    });
  };
  const refusal = { name: "SignatureError", message: /refers to an attachment that is not signed/ };
  for (const pointer of ['<scan href="cid:a"/>', "<swaRef> CID:%61</swaRef>", "<list>cid:z ci<!---->d:a</list>"]) {
    await assert.rejects(readWith(pointer), refusal, pointer);
  }
  await assert.rejects(readWith('<scan href="cid:a b"/>', "a b"), refusal);
  assert.equal((await readWith("<swaRef>cid:other</swaRef><name>a</name>")).customer, "YWJj");
});

Deno.test("a piece of signed text, or an empty part, is not listed as an attachment", async () => {
  const include = '<x:Include xmlns:x="http://www.w3.org/2004/08/xop/include" href="cid:a"/>';
  for (const [customer, changed, content] of [["xYWJj", `x${include}`, "abc"], ["", include, ""]]) {
    const xml = await signed(order(ORDER_XML.replace("Ada", customer)));
    const root = xml.replace(`<customer>${customer}<`, `<customer>${changed}<`);
    const client = clientFor(`--b\r\n\r\n${root}\r\n--b\r\nContent-ID: <a>\r\n\r\n${content}\r\n--b--`, {
      headers: { "content-type": "multipart/related; boundary=b" },
    });
    const { body, attachments } = await client.GetOrder.withResponse({ id: 1n });
    assert.deepEqual([body.customer, attachments], [customer, []]);
  }
});

Deno.test("a control byte of ISO-8859-1 counts as whichever character was signed", async () => {
  const latin = { headers: { "content-type": "text/xml; charset=ISO-8859-1" } };
  for (const character of ["\x80", "\x9f", "€"]) {
    const xml = await signed(order(ORDER_XML.replace("Ada", `Zoë${character}`)));
    const bytes = Buffer.from(xml.replace("€", "\x80"), "latin1");
    assert.equal((await read(bytes, latin)).customer, `Zoë${character}`);
  }
  const control = Buffer.from(await signed(order(ORDER_XML.replace("Ada", "\x80"))), "latin1");
  await assert.rejects(read(control, {}, { charset: "windows-1252" }), /not what was signed/);
});
