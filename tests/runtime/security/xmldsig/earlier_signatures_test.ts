import assert from "node:assert/strict";
import { signXml, verifyXml } from "../../../../runtime/mod.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ENVELOPED } from "../../../support/signer.ts";
import { MORE, referenceOf, templateOf } from "../../../support/templates.ts";

const [first, second] = ["first", "second"].map((name) => makeKeys(name, { curve: "P-256" }));
const method = `${MORE}ecdsa-sha256`;
const DEAL = '<deal><sum Id="s">5</sum><note/></deal>';
const BREAKS = { name: "TypeError", message: /is signed already, and a new Signature within it would break/ };
const whole = await signXml(DEAL, first);

Deno.test("a Signature is not added within what another covers", async () => {
  await assert.rejects(signXml(whole, second), BREAKS);
  await assert.rejects(signXml(whole, { ...second, element: "sum", place: "after" }), BREAKS);
  const byId = await signXml(DEAL, { ...first, element: "sum", place: "after" });
  await assert.rejects(signXml(byId, { ...second, element: "sum" }), BREAKS);
});

Deno.test("an Id is not added within what a signature covers", async () => {
  await assert.rejects(signXml(whole, { ...second, element: "note" }), /a new Id within it would break/);
});

Deno.test("a signature by an unknown algorithm is taken for valid", async () => {
  await assert.rejects(signXml(whole.replace("xmlenc#sha256", "xmlenc#ripemd160"), second), BREAKS);
});

Deno.test("the signatures of one call do not break each other", async () => {
  const template = templateOf({ method, references: referenceOf('URI=""', [ENVELOPED]) });
  await assert.rejects(signXml("<a><b/><b/></a>", { ...first, template, element: "b" }), BREAKS);
});

const ALL_BUT_SIGNATURES = '<ds:Transform Algorithm="http://www.w3.org/TR/1999/REC-xpath-19991116">' +
  "<ds:XPath>not(ancestor-or-self::ds:Signature)</ds:XPath></ds:Transform>";
const TOGETHER = {
  "beside the element": [{ element: "sum", place: "after" }],
  "by an XPath that leaves out all signatures": [
    { template: templateOf({ method, references: referenceOf("", [ALL_BUT_SIGNATURES]) }) },
  ],
  "within the first Signature": [
    { element: "sum", template: templateOf({ method, rest: "<ds:Object/>" }) },
    {
      element: "sum",
      place: { inside: "Object" },
      template: templateOf({ method, references: referenceOf("", [ALL_BUT_SIGNATURES]) }),
    },
  ],
};
for (const [name, [options, secondOptions = options]] of Object.entries(TOGETHER)) {
  Deno.test(`two parties sign ${name}`, async () => {
    const twice = await signXml(await signXml(DEAL, { ...first, ...options }), { ...second, ...secondOptions });
    assert.equal(await verifyXml(twice, first), await verifyXml(twice, second));
  });
}

Deno.test("a signature that is broken already, or has no value, is in nobody's way", async () => {
  for (const xml of [whole.replace(">5<", ">6<"), whole.replace(/(?<=<SignatureValue>)[^<]+/, "")]) {
    assert.match(await verifyXml(await signXml(xml, second), second), /^<deal>/);
  }
});

Deno.test("a batch of signed documents can be signed, but not twice", async () => {
  const sealed = await signXml(`<batch>${whole.repeat(20)}</batch>`, { ...first, place: "first" });
  await assert.rejects(signXml(sealed, second), BREAKS);
});

Deno.test("the signed documents in a batch cost a fixed number of digests", async () => {
  const { subtle } = crypto;
  const { digest } = subtle;
  let digests = 0;
  subtle.digest = (...args) => (digests++, digest.apply(subtle, args));
  try {
    await signXml(`<batch>${`<entry>${whole}</entry>`.repeat(20)}</batch>`, { ...second, element: "entry" });
  } finally {
    delete subtle.digest;
  }
  assert.equal(digests, 20 + 8);
});
