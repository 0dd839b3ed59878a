import assert from "node:assert/strict";
import { generateFrom } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const NS = 'xmlns:p="http://www.w3.org/ns/ws-policy" xmlns:sp="urn:example:securitypolicy"';
const policy = (content, id) => `<p:Policy ${NS}${id ? ` xml:id="${id}"` : ""}>${content}</p:Policy>`;
const referTo = (uri) => `<p:PolicyReference ${NS} URI="${uri}"/>`;
const oneOf = (...alternatives) =>
  `<p:ExactlyOne>${alternatives.map((each) => `<p:All>${each}</p:All>`).join("")}</p:ExactlyOne>`;
const LOGIN = "<sp:UsernameToken/>";
const wsdlWith = (ofBinding, beside = "") =>
  echoWsdl("").replace("<s:binding", `${ofBinding}$&`).replace("<w:types>", `${beside}$&`);
const notesOn = async (wsdl) => (await generateFrom(wsdl)).diagnostics.map(({ message }) => message).join("\n");

for (const start of ['service name="Service"', 'port name="Port"', 'portType name="Type"', 'message name="OpIn"']) {
  Deno.test(`a policy counts where it is attached to the ${start.split(" ")[0]}`, async () => {
    const wsdl = wsdlWith("", policy(LOGIN, "login"));
    assert.match(await notesOn(wsdl.replace(start, `$& ${NS} p:PolicyURIs="#login"`)), /usernameToken/);
    assert.match(await notesOn(wsdl.replace(new RegExp(`${start}[^>]*>`), `$&${referTo("#login")}`)), /usernameToken/);
  });
}

Deno.test("the policy of a reply's message asks nothing of a request", async () => {
  assert.equal(await notesOn(wsdlWith("").replace('name="OpOut">', `$&${policy(LOGIN)}`)), "");
});

Deno.test("one port's policy is not another's", async () => {
  const other = `<w:port name="Other" binding="t:Binding">${
    policy(LOGIN)
  }<s:address location="http://127.0.0.1:9/"/></w:port>`;
  assert.match(await notesOn(wsdlWith("").replace("</w:service>", `${other}$&`)), /^the policy of port "Other"[^\n]*$/);
});

Deno.test("a policy that was not read is named", async () => {
  assert.match(await notesOn(wsdlWith(referTo("login.xml#a"))), /whatever is in "login.xml#a", which was not read$/);
  assert.match(await notesOn(wsdlWith("", `<p:PolicyAttachment ${NS}/>`)), /a PolicyAttachment, which was not read$/);
});

Deno.test("a policy that two alternatives share counts in the second", async () => {
  const choice = oneOf(`<sp:SymmetricBinding/>${referTo("#login")}`, referTo("#login"));
  assert.match(await notesOn(wsdlWith(policy(choice), policy(LOGIN, "login"))), /usernameToken\([^)]*\)\]$/);
});

Deno.test("an alternative that was not read gives way to one that was", async () => {
  assert.match(await notesOn(wsdlWith(policy(oneOf(referTo("#none"), LOGIN)))), /usernameToken\([^)]*\)\]$/);
});

Deno.test("policies that refer to themselves, or twice to the next of a hundred, are read to an end", async () => {
  const next = (i) => referTo(`#p${i + 1}`);
  const chain = Array.from({ length: 100 }, (_, i) => policy(oneOf(next(i), next(i)), `p${i}`));
  const last = policy(`<sp:KerberosToken>${referTo("#p0")}</sp:KerberosToken>`, "p100");
  assert.match(await notesOn(wsdlWith(referTo("#p0"), chain.join("") + last)), /Kerberos/);
});

Deno.test("a policy is found by its Name", async () => {
  const named = policy(LOGIN).replace("<p:Policy", '$& Name="urn:login"');
  assert.match(await notesOn(wsdlWith(referTo("urn:login"), named)), /usernameToken\([^)]*\)\]$/);
});

Deno.test("an optional assertion asks for nothing", async () => {
  assert.equal(await notesOn(wsdlWith(policy('<sp:UsernameToken p:Optional="true"/>'))), "");
});
