import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements } from "../../fixtures/constructs.ts";
import { ORDER_XML } from "../support/orders.ts";
import { addonOf, answering, fixture, folderOf, moduleOf, output, PEERS } from "../support/project.ts";
import { heldBy, saml1, saml2 } from "../support/saml.ts";
import { INCLUSIVE } from "../support/signer.ts";
import { checkChangedReplies } from "../support/signed_replies.ts";
import { startWorker } from "../support/workerd.ts";
import { echoWsdl, envelope } from "../support/wsdl.ts";
import { keys, verified } from "./signatures.ts";

const { createClient, addressing, mtom, sign, timestamp, usernameToken } = await moduleOf(echoWsdl(
  `<sequence>${
    elements("text:string none:int! bytes:base64Binary")
  }<element name="plain" type="string" form="unqualified"/><any/></sequence><attribute name="z" type="string"/><anyAttribute/>`,
));
const AWKWARD = "a\r\nb\r\tc <&>\"' é 😀 ]]> ";
const VALUE = {
  text: AWKWARD,
  none: null,
  bytes: Uint8Array.of(1, 2, 3),
  plain: "",
  z: AWKWARD,
  $attributes: { a: "1", "{urn:b}a": "2", "{urn:a}z": "3", "{http://www.w3.org/XML/1998/namespace}lang": "en" },
  $any: [{
    name: "x",
    namespace: "urn:b",
    prefixes: { unused: "urn:u" },
    children: [{ name: "y", children: [{ name: "z", namespace: "urn:t", children: [AWKWARD] }] }],
  }],
};

async function sent(plugins, options = {}) {
  const fetch = answering(envelope("<t:OpResponse/>"));
  await createClient({ fetch, plugins, ...options }).Op(VALUE);
  return fetch.requests[0].body;
}

Deno.test("xmlsec1 verifies signatures over awkward content, and rejects a changed body", async () => {
  const prefixes = { "urn:t": "", "urn:a": "wsu", "urn:b": "ds" };
  for (const [key, options] of [[keys, {}], [{ ...keys, privateKey: keys.pkcs1, hash: "SHA-1" }, { prefixes }]]) {
    const xml = await sent([
      sign(key),
      addressing(),
      timestamp(),
      usernameToken({ username: "a", password: "b", digest: true }),
    ], options);
    assert.equal(await verified(xml), 6);
    assert.equal(await verified(xml.replace("AQID", "AQIE")), 0);
  }
  assert.equal(await verified(await sent([sign(keys)])), 2);
});

Deno.test("with mtom, the signature is that of the message with its bytes in place", async () => {
  const [xml] = /<\?xml[^]*Envelope>/.exec(Buffer.from(await sent([mtom(), sign(keys)])).toString());
  assert.equal(await verified(xml.replace(/<xop:Include[^>]*>/, "AQID")), 2);
});

Deno.test("signing works in workerd", async () => {
  const { folder } = await fixture("user_guide");
  copyFileSync(join(PEERS, "guide_calls.mjs"), join(folder, "calls.mjs"));
  writeFileSync(
    join(folder, "main.mjs"),
    `import * as stub from "./mod.ts"; import { signedEnvelope } from "./calls.mjs";
    export default { fetch: async () => new Response(await signedEnvelope(stub, ${JSON.stringify(keys)})) };`,
  );
  await using worker = await startWorker(folder, "main.mjs");
  assert.equal(await verified(await (await fetch(worker.url)).text()), 6);
});

/** A reply that xmlsec1 has signed. `transform` is the algorithm of its references, and `list` their prefixes. */
function signedByXmlsec(
  { transform = "http://www.w3.org/2001/10/xml-exc-c14n#", list = "", digest = "xmlenc#sha256" },
) {
  const exclusive = "http://www.w3.org/2001/10/xml-exc-c14n#";
  const wss = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity";
  const inclusive = list && `<InclusiveNamespaces xmlns="${exclusive}" PrefixList="${list}"/>`;
  const reference = (id) =>
    `<ds:Reference URI="#${id}"><ds:Transforms><ds:Transform Algorithm="${transform}">${inclusive}</ds:Transform></ds:Transforms>
      <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/${digest}"/><ds:DigestValue/></ds:Reference>`;
  const template =
    `<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns="urn:default" xmlns:u="${wss}-utility-1.0.xsd" xmlns:o="urn:o" xml:lang="en">
  <e:Header><s:Security xmlns:s="${wss}-secext-1.0.xsd">
    <u:Timestamp u:Id="time"><u:Expires>${new Date(Date.now() + 600_000).toISOString()}</u:Expires></u:Timestamp>
    <ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#"><ds:SignedInfo>
      <ds:CanonicalizationMethod Algorithm="${exclusive}">${inclusive}</ds:CanonicalizationMethod>
      <ds:SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha384"/>${
      reference("body") + reference("time")
    }
    </ds:SignedInfo><ds:SignatureValue/></ds:Signature>
  </s:Security></e:Header>
  <e:Body u:Id="body"><?note   a  b ?><?bare ?><GetOrderResponse xmlns="urn:example:orders">${ORDER_XML}
    <o:extra z='"&#9;&#10;' o:a="&lt;>" xml:space="preserve"><none xmlns=""/><![CDATA[<&>]]>&#13;é😀<!-- c --></o:extra>
  </GetOrderResponse></e:Body></e:Envelope>`;
  const cwd = folderOf({ "template.xml": template, "key.pem": keys.privateKey });
  const ids = ["--id-attr:Id", "Body", "--id-attr:Id", "Timestamp"];
  return output("xmlsec1", ["--sign", "--privkey-pem", "key.pem", ...ids, "template.xml"], { cwd });
}

Deno.test("xmlsec1's signed replies are accepted, and each changed one is refused", async () => {
  const stub = await fixture("orders", { with: ["verify"] });
  const plugins = [(await addonOf(stub, "verify")).verifyReply(keys)];
  const read = (reply) => stub.createClient({ fetch: answering(reply), plugins }).GetOrder({ id: 1n });
  for (const list of ["", "o #default undeclared"]) await checkChangedReplies(await signedByXmlsec({ list }), read);
  for (const transform of [INCLUSIVE, `${INCLUSIVE}#WithComments`, "http://www.w3.org/2006/12/xml-c14n11"]) {
    await checkChangedReplies(await signedByXmlsec({ transform }), read);
  }
  const unknown = await signedByXmlsec({ digest: "xmldsig-more#sha224" });
  await assert.rejects(read(unknown), { name: "SignatureError", message: /is not supported/ });
});

Deno.test("xmlsec1 verifies a signature by the holder of an issued token, and one for another actor", async () => {
  for (const token of [saml1(heldBy(keys.certificate)), saml2(heldBy(keys.certificate))]) {
    assert.equal(await verified(await sent([sign({ token, privateKey: keys.privateKey })])), 2);
  }
  assert.equal(await verified(await sent([sign({ ...keys, actor: "urn:gateway", hash: "SHA-512" })])), 2);
});
