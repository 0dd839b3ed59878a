import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, createHmac, verify } from "node:crypto";
import { makeKeys } from "../../../support/keys.ts";
import { call, stub } from "../../../support/plugins.ts";
import { bytesOf } from "../../../support/project.ts";
import { saml1, saml2 } from "../../../support/saml.ts";
import { descendants, find } from "../../../support/xml.ts";

const { addressing, sign, timestamp, usernameToken } = stub;
const keys = makeKeys();

Deno.test("sign takes PKCS#8, PKCS#1 or a CryptoKey, and covers the body, the timestamp and addressing", async () => {
  const der = Buffer.from(keys.privateKey.replace(/-.*-/g, ""), "base64");
  const cryptoKey = await crypto.subtle.importKey("pkcs8", der, { name: "RSASSA-PKCS1-v1_5", hash: "SHA-1" }, false, [
    "sign",
  ]);
  for (
    const [privateKey, hash] of [[keys.privateKey, "sha256"], [keys.pkcs1.replaceAll("\n", "\\n"), "sha256"], [
      cryptoKey,
      "sha1",
    ]]
  ) {
    const { tree, requests: [{ body }] } = await call([
      sign({ privateKey, certificate: keys.certificate }),
      addressing(),
    ]);
    const { start, end, children } = find(tree(), "SignedInfo");
    assert.ok(
      verify(
        hash,
        bytesOf(body.slice(start, end)),
        keys.publicKey,
        Buffer.from(find(tree(), "SignatureValue").text, "base64"),
      ),
    );
    const signed = children.slice(2).map(({ attributes }) =>
      descendants(tree()).find((node) => Object.values(node.attributes).includes(attributes.URI.slice(1)))
    );
    assert.deepEqual(signed.map(({ local }) => local), ["Action", "MessageID", "ReplyTo", "To", "Timestamp", "Body"]);
    assert.equal(
      find(children[6], "DigestValue").text,
      createHash(hash).update(body.slice(signed[4].start, signed[4].end)).digest("base64"),
    );
  }
});

/** The local names of what a request's signature refers to. */
function signedIn(tree) {
  return find(tree, "SignedInfo").children.slice(2).map(({ attributes }) =>
    descendants(tree).find((node) => Object.values(node.attributes).includes(attributes.URI.slice(1))).local
  );
}
const tokensIn = (tree) => find(tree, "Security").children.map(({ local }) => local);

Deno.test("parts names exactly what is signed, and a part that is missing is an error", async () => {
  const signing = (options, ...more) => call([sign({ ...keys, ...options }), addressing(), ...more]);
  assert.deepEqual(signedIn((await signing({ parts: ["Timestamp", "To"] })).tree()), ["Timestamp", "To"]);
  assert.deepEqual(signedIn((await signing({ parts: ["GetOrder", "id"] })).tree()), ["GetOrder", "id"]);
  const token = usernameToken({ username: "ada", password: "secret" });
  const { tree } = await signing({ parts: ["Body"], headers: ["UsernameToken", "Absent"], timestamp: false }, token);
  assert.deepEqual(signedIn(tree()), ["Body", "UsernameToken"]);
  assert.deepEqual(tokensIn(tree()), ["UsernameToken", "BinarySecurityToken", "Signature"]);
  const { result, requests } = await signing({ parts: ["Bdoy"] });
  assert.deepEqual([requests, /`parts` names Bdoy/.test(result.message)], [[], true]);
  assert.throws(() => sign({ ...keys, parts: [] }), /at least one/);
});

Deno.test("the addressing headers of 2004 are signed where the plugin has added them", async () => {
  const { tree } = await call([sign(keys), addressing({ version: "2004/08" })]);
  assert.deepEqual(signedIn(tree()), ["Action", "MessageID", "ReplyTo", "To", "Timestamp", "Body"]);
});

Deno.test("an issued token is sent unchanged and named as the key, and its secret signs by HMAC", async () => {
  const secret = Buffer.from("a proof key of thirty-two bytes.");
  for (const [token, id, type] of [[saml1(), "_one", "SAMLAssertionID"], [saml2(), "_two", "SAMLID"]]) {
    const options = { token: `<?xml version="1.0"?>\n${token}\n`, secret, hash: "SHA-1" };
    const { tree, requests: [{ body }] } = await call([sign({ ...options, parts: ["Timestamp", "Assertion"] })]);
    assert.ok(body.includes(`</wsu:Timestamp>${token}<wsse:SecurityTokenReference`));
    assert.deepEqual(signedIn(tree()), ["Timestamp", "SecurityTokenReference"]);
    const { text, attributes } = find(find(tree(), "Signature"), "KeyIdentifier");
    assert.deepEqual([text, attributes.ValueType.split("#")[1]], [id, type]);
    const { start, end } = find(tree(), "SignedInfo");
    assert.equal(
      find(tree(), "SignatureValue").text,
      createHmac("sha1", secret).update(body.slice(start, end)).digest("base64"),
    );
  }
  assert.throws(() => sign({ secret }), /`secret` needs the `token`/);
  for (const token of ["", "<a/>", "<saml:Assertion ID='a'/>"]) {
    assert.throws(() => sign({ token, secret }), /`token` must/);
  }
});

Deno.test("now, actor and mustUnderstand hold for each plugin, in any order", async () => {
  const now = () => new Date("2031-02-03T04:05:06Z");
  const makers = [
    (more) => sign({ ...keys, ...more }),
    timestamp,
    (more) => usernameToken({ username: "a", password: "b", ...more }),
  ];
  const attributesOf = ({ tree }) => find(tree(), "Header").children.map(({ attributes }) => Object.values(attributes));
  for (const make of makers) {
    const called = await call([make({ now, actor: "urn:a&b" })]);
    assert.equal(find(called.tree(), "Created").text, "2031-02-03T04:05:06.000Z");
    assert.deepEqual(attributesOf(called), [["1", "urn:a&b"]]);
    assert.deepEqual(attributesOf(await call([makers[2](), make({ mustUnderstand: false }), makers[2]()])), [[]]);
    assert.equal(attributesOf(await call([makers[2](), make({ actor: "urn:a" })])).length, 2);
  }
  const { tree } = await call([timestamp({ actor: "urn:a" })], [], { port: "Orders12" });
  assert.equal(find(tree(), "Security").attributes["{http://www.w3.org/2003/05/soap-envelope}role"], "urn:a");
});

Deno.test("a header block with markup in its values, comments and sections is changed only by its id", async () => {
  const block = `<o:Note xmlns:o="urn:o" a='>'><!-- <o:Note> --><![CDATA[</o:Note>]]>\r\n</o:Note >`;
  const adding = { send: (request, next) => next({ ...request, soapHeaders: [block] }) };
  const { requests: [{ body }], tree } = await call([adding, sign({ ...keys, parts: ["Note"] })]);
  assert.deepEqual(signedIn(tree()), ["Note"]);
  assert.ok(body.replace(/ xmlns:wsu="[^"]*" wsu:Id="[^"]*"/, "").includes(block));
});

Deno.test("what the options of the first releases send stays as it was, to the byte", async () => {
  const token = usernameToken({ username: "ada", password: "secret" });
  const { requests: [{ body }] } = await call([sign({ ...keys, headers: ["UsernameToken"] }), token, addressing()]);
  const steady = body.replace(/[\da-f]{8}-[-\da-f]{27}/g, "UUID").replace(/>[\w+/]{20,}=*</g, ">BASE64<")
    .replace(/>\d{4}-[^<]*Z</g, ">TIME<");
  assert.equal(
    `${steady}\n`,
    Deno.readTextFileSync(new URL("../../../../fixtures/signed_request.xml", import.meta.url)),
  );
});
