import assert from "node:assert/strict";
import { makeKeys } from "../../support/keys.ts";
import { answering, generateFrom, moduleOf } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const WSA = "http://www.w3.org/2005/08/addressing";
const nested = (name, ...inner) => `<sp:${name}><p:Policy>${inner.join("")}</p:Policy></sp:${name.split(" ")[0]}>`;
const suite = (name) => nested("AlgorithmSuite", `<sp:${name}/>`);
const signedParts = (content) => `<sp:SignedParts>${content}</sp:SignedParts>`;
const header = (name, ns = WSA) => `<sp:Header Name="${name}" Namespace="${ns}"/>`;
const policy = (content) =>
  `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:sp="urn:example:securitypolicy">${content}</p:Policy>`;
const wsdlWith = (content) => echoWsdl("").replace("<s:binding", `${policy(content)}$&`);
const adviceOn = async (wsdl) => (await generateFrom(wsdl)).diagnostics.map(({ message }) => message).join("\n");
const demandsOf = async (content) => (await adviceOn(wsdlWith(content))).replace(/^.*? asks for /, "");

const OVER_TLS = nested("TransportBinding", suite("Basic256"), "<sp:IncludeTimestamp/>");
const ENDORSED = OVER_TLS + nested("EndorsingSupportingTokens", "<sp:X509Token/>", signedParts(header("To"))) +
  "<sp:UsingAddressing/>";

Deno.test("an endorsing certificate signs the Timestamp and what its own policy names", async () => {
  const line =
    'plugins: [addressing(), sign({ privateKey, certificate, parts: ["Timestamp", "To"], hash: "SHA-1", keyReference: "token" })]';
  assert.equal(await demandsOf(ENDORSED + signedParts("<sp:Body/>")), line);

  const scope = { ...await moduleOf(wsdlWith(ENDORSED)), ...makeKeys() };
  const options = new Function(`{ addressing, sign, privateKey, certificate }`, `return { ${line} };`)(scope);
  const fetch = answering(envelope("<t:OpResponse/>"));
  await scope.createClient({ ...options, fetch }).Op({});
  assert.equal(fetch.requests[0].body.match(/<ds:Reference /g).length, 2);
});

Deno.test("an asymmetric binding gives the parts of the request, the hash and the key reference", async () => {
  const never = 'X509Token sp:IncludeToken="urn:example/IncludeToken/Never"';
  const binding = nested(
    "AsymmetricBinding",
    nested("RecipientToken", nested(never, "<sp:RequireIssuerSerialReference/>")),
    nested("InitiatorToken", nested(never, "<sp:RequireThumbprintReference/>")),
    suite("Basic256Sha256"),
  );
  const wsdl = wsdlWith(binding + nested("SignedSupportingTokens", "<sp:UsernameToken/>"))
    .replace(
      /<w:input>(?=<s:body)/,
      `$&${policy(signedParts(`<sp:Body/>${header("FaultTo")}${header("Key", "urn:t")}`))}`,
    )
    .replace(/<w:output>(?=<s:body)/, `$&${policy(signedParts(header("Receipt", "urn:t")))}`);
  assert.equal(
    /sign\(.*\)/.exec(await adviceOn(wsdl))[0],
    'sign({ privateKey, certificate, parts: ["UsernameToken", "Body"], headers: ["Key"], hash: "SHA-256", keyReference: "thumbprint", timestamp: false })',
  );
});

Deno.test("an issued token signs with its secret, or with a private key", async () => {
  const issued = (type) =>
    OVER_TLS +
    nested("EndorsingSupportingTokens", `<sp:IssuedToken><sp:KeyType>urn:x/${type}</sp:KeyType></sp:IssuedToken>`);
  assert.match(
    await demandsOf(issued("SymmetricKey")),
    /sign\({ token, secret, parts: \["Timestamp"\], hash: "SHA-1" }\)\]$/,
  );
  assert.match(await demandsOf(issued("PublicKey")), /sign\({ token, privateKey, /);
});

Deno.test("a client certificate is named, and so is what cannot be spoken", async () => {
  for (
    const token of [
      '<sp:HttpsToken RequireClientCertificate="true"/>',
      nested("HttpsToken", "<sp:RequireClientCertificate/>"),
    ]
  ) {
    assert.match(await demandsOf(token), /^a client certificate/);
  }
  assert.equal(await demandsOf('<sp:HttpsToken RequireClientCertificate="false"/>'), "");
  assert.equal(
    await demandsOf("<sp:RMAssertion/><sp:BinaryEncoding/>"),
    "reliable messaging and binary encoding, which are not supported",
  );
  const overTcp = echoWsdl("").replace(
    /<s:binding[^>]*/,
    '<s:binding transport="http://schemas.microsoft.com/soap/tcp"/',
  );
  assert.match(await adviceOn(overTcp), /other than HTTP|net\.tcp/);
});

Deno.test("of several alternatives, the first that a client can meet is taken", async () => {
  const alternatives = ["<sp:SymmetricBinding/>", "<sp:UsernameToken/>", "<sp:BasicAuthentication/>"];
  assert.equal(
    await demandsOf(`<p:ExactlyOne>${alternatives.map((each) => `<p:All>${each}</p:All>`).join("")}</p:ExactlyOne>`),
    "plugins: [usernameToken({ username, password })]",
  );
});
