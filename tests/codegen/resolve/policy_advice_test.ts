import assert from "node:assert/strict";
import * as runtime from "../../../runtime/mod.ts";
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
    /sign\(.*?\)/.exec(await adviceOn(wsdl))[0],
    'sign({ privateKey, certificate, parts: ["UsernameToken", "Body"], headers: ["Key"], hash: "SHA-1", referenceHash: "SHA-256", keyReference: "thumbprint", timestamp: false })',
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

const NEVER = 'X509Token sp:IncludeToken="urn:example/IncludeToken/Never"';
const BODY = signedParts("<sp:Body/>");
const ENCRYPTED_BODY = "<sp:EncryptedParts><sp:Body/></sp:EncryptedParts>";
function asymmetric(
  { token = nested("X509Token"), recipient = nested(NEVER), algorithms = "Basic256", more = "" } = {},
) {
  const tokens = nested("InitiatorToken", token) + nested("RecipientToken", recipient);
  const names = algorithms.split(" ").map((name) => `<sp:${name}/>`);
  return nested("AsymmetricBinding", tokens, nested("AlgorithmSuite", ...names), "<sp:IncludeTimestamp/>", more) + BODY;
}
const SIGN = 'sign({ privateKey, certificate, parts: ["Timestamp", "Body"], hash: "SHA-1", keyReference: "token" })';

Deno.test("a policy that the plugins meet gets the line and nothing more", async () => {
  const harmless = nested("Wss11", "<sp:MustSupportRefThumbprint/>") + nested("Trust13", "<sp:RequireClientEntropy/>");
  const more = nested("Layout", "<sp:Strict/>") + "<sp:OnlySignEntireHeadersAndBody/><sp:EncryptBeforeSigning/>";
  const recipient = nested(NEVER, "<sp:RequireDerivedKeys/>");
  assert.equal(await demandsOf(asymmetric({ more, recipient }) + harmless), `plugins: [${SIGN}]`);
});

Deno.test("under a transport binding, TLS does the signing and the encrypting", async () => {
  const parts = signedParts("<sp:Attachments/>") + ENCRYPTED_BODY + "<sp:SignedElements/><sp:EncryptedElements/>";
  assert.equal(
    await demandsOf(OVER_TLS + parts + nested("SignedEncryptedSupportingTokens", "<sp:UsernameToken/>")),
    "plugins: [usernameToken({ username, password }), timestamp()]",
  );
});

const UNSUPPORTED = {
  "secure conversation": OVER_TLS +
    nested("EndorsingSupportingTokens", nested("SecureConversationToken", "<sp:MustNotSendCancel/>")),
  "a Kerberos token": OVER_TLS + nested("SupportingTokens", "<sp:KerberosToken/>"),
  "encryption by a symmetric binding": nested("SymmetricBinding", nested("ProtectionToken", nested(NEVER))) +
    ENCRYPTED_BODY,
  "an endorsing signature": asymmetric() + nested("EndorsingSupportingTokens", "<sp:X509Token/>"),
  "a second certificate": asymmetric() + nested("SupportingTokens", "<sp:X509Token/>"),
  "derived keys": asymmetric({ token: nested("X509Token", "<sp:RequireDerivedKeys/>") }),
  "a certificate path": asymmetric({ token: nested("X509Token", "<sp:WssX509PkiPathV1Token11/>") }),
  "a signature over a certificate that is not sent": asymmetric({ token: nested(NEVER), more: "<sp:ProtectTokens/>" }),
  "a signature over a supporting issued token": asymmetric() + nested("SignedSupportingTokens", "<sp:SamlToken/>"),
  "the Timestamp last in the Security header": asymmetric({ more: nested("Layout", "<sp:LaxTsLast/>") }),
  "signed attachments": asymmetric() + signedParts("<sp:Attachments/>"),
  "encrypted attachments as in AS4": asymmetric() + "<sp:EncryptedParts><sp:Attachments/></sp:EncryptedParts>",
  "encryption before signing": asymmetric({ more: "<sp:EncryptBeforeSigning/>" }) + ENCRYPTED_BODY,
  "replies that are encrypted only outside their Body": asymmetric({ more: "<sp:EncryptSignature/>" }),
  "the assertion KeyValueToken": asymmetric() +
    nested("SupportingTokens", nested("KeyValueToken", "<sp:RsaKeyValue/>")),
};
for (const [demand, content] of Object.entries(UNSUPPORTED)) {
  Deno.test(`the note says what is not supported: ${demand}`, async () => {
    const last = (await demandsOf(content)).split("; and for ").at(-1);
    assert.match(last, new RegExp(`^${demand}, which (is|are) not supported$`));
  });
}

const SAML = nested("SamlToken");
const ADVISED = {
  "a token without a password": [nested("UsernameToken", "<sp:NoPassword/>"), "{ username, noPassword: true }"],
  "inclusive canonicalization": [
    asymmetric({ algorithms: "InclusiveC14N Basic256" }),
    '1", canonicalization: "inclusive"',
  ],
  "a protected certificate": [asymmetric({ more: "<sp:ProtectTokens/>" }), '"BinarySecurityToken", "Body"]'],
  "a protected assertion": [asymmetric({ token: SAML, more: "<sp:ProtectTokens/>" }), '"Assertion", "Body"]'],
  "an assertion that signs and is signed": [
    asymmetric({ token: SAML }) + nested("SignedSupportingTokens", "<sp:IssuedToken/>"),
    '[sign({ token, privateKey, parts: ["Timestamp", "Assertion", "Body"], hash: "SHA-1" })]',
  ],
  "a bearer token": [
    OVER_TLS + nested("SignedSupportingTokens", SAML),
    "signWithToken(getToken)]; and for an issued token, which `requestToken` of --with tokens fetches",
  ],
  "HTTP Basic": [nested("HttpsToken", "<sp:HttpBasicAuthentication/>"), "[basicAuth({ username, password })]"],
  "HTTP Digest": [nested("HttpsToken", "<sp:HttpDigestAuthentication/>"), "password })]; and for --with digest"],
  "NTLM": ['<NtlmAuthentication xmlns="urn:http"/>', "fetch: ntlmFetch("],
  "MTOM": ['<OptimizedMimeSerialization xmlns="urn:mtom"/>', "[mtom()]"],
  "an asymmetric binding that names no parts": ["<sp:AsymmetricBinding/>", 'parts: ["Body"], keyReference'],
  "encryption with no suite": [ENCRYPTED_BODY, 'parts: ["Body"] }), decryptReply({ privateKey })]'],
  "an encrypted assertion": [nested("EncryptedSupportingTokens", SAML), 'parts: ["Assertion"]'],
  "signed parts with no binding": [BODY, 'sign({ privateKey, certificate, parts: ["Body"]'],
  "a SHA-256 suite": [
    asymmetric({ algorithms: "Basic256Sha256" }),
    '(Basic256Sha256 specifies SHA-1 for the signature, but some services want hash: "SHA-256")',
  ],
  "a SHA-256 suite of WCF": [
    asymmetric({ algorithms: "Basic256Sha256" }) + '<m:Flow xmlns:m="http://schemas.microsoft.com/ws/2005/12"/>',
    '"Body"], hash: "SHA-256", keyReference',
  ],
  "an encrypted Body": [
    asymmetric() + ENCRYPTED_BODY,
    'encrypt({ certificate: serviceCertificate, parts: ["Body"], cipher: "aes256-cbc", keyReference: "subjectKeyIdentifier" }), ' +
    'decryptReply({ privateKey, cipher: "aes256-cbc" })]; and for encryption, from --with xmlenc',
  ],
  "an encrypted token, in requests alone": [
    asymmetric({ algorithms: "Basic128GCM" }) + nested("SignedEncryptedSupportingTokens", "<sp:UsernameToken/>"),
    'parts: ["UsernameToken"], cipher: "aes128-gcm", keyReference: "subjectKeyIdentifier" })]',
  ],
  "an encrypted header": [
    `${asymmetric()}<sp:EncryptedParts>${header("Key", "urn:t")}<sp:Body/></sp:EncryptedParts>`,
    'parts: ["Body"], headers: ["Key"], cipher',
  ],
  "an encrypted Signature": [asymmetric({ more: "<sp:EncryptSignature/>" }), 'parts: ["Signature"]'],
  "an old suite": [
    asymmetric({ algorithms: "TripleDesRsa15" }) + "<sp:EncryptedParts/>",
    'parts: ["Body"], cipher: "tripledes-cbc", keyTransport: "rsa-1_5", keyReference: "subjectKeyIdentifier" }), ' +
    'decryptReply({ unwrapKey, cipher: "tripledes-cbc" })]',
  ],
  "signed elements": [`${asymmetric()}<sp:SignedElements/>`, "signed elements that an XPath selects"],
  "encrypted elements": [`${asymmetric()}<sp:ContentEncryptedElements/>`, "encrypted elements that an XPath selects"],
  "required headers": [`<sp:RequiredParts>${header("Key")}</sp:RequiredParts>`, "header blocks that it names"],
};
for (const [demand, [content, advice]] of Object.entries(ADVISED)) {
  Deno.test(`the note says how to meet a demand: ${demand}`, async () => {
    const note = await demandsOf(content);
    assert.ok(note.includes(advice), note);
  });
}

Deno.test("encrypted replies alone ask for decryptReply alone", async () => {
  const wsdl = wsdlWith(asymmetric()).replace(/<w:output>(?=<s:body)/, `$&${policy(ENCRYPTED_BODY)}`);
  assert.match(await adviceOn(wsdl), /"token" }\), decryptReply\(/);
});

Deno.test("the line for a policy with encryption runs, and sends no password or content in the clear", async () => {
  const content = asymmetric({ algorithms: "InclusiveC14N Basic128Sha256", more: "<sp:ProtectTokens/>" }) +
    nested("SignedEncryptedSupportingTokens", "<sp:UsernameToken/>") + ENCRYPTED_BODY;
  const [line] = /plugins: \[.*\)\]/.exec(await demandsOf(content));
  const keys = makeKeys();
  const scope = { ...runtime, ...keys, serviceCertificate: keys.certificate, username: "ada", password: "sesame" };
  const options = new Function(`{ ${Object.keys(scope)} }`, `return { ${line} };`)(scope);
  const fetch = answering(envelope("<t:OpResponse/>"));
  const { createClient } = await moduleOf(wsdlWith(content));
  await assert.rejects(createClient({ ...options, fetch }).Op({}), /not encrypted/);
  const { body } = fetch.requests[0];
  assert.deepEqual([body.match(/<ds:Reference /g).length, body.match(/#aes128-cbc/g).length], [4, 2]);
  assert.doesNotMatch(body, /sesame|:Op\b/);
});
