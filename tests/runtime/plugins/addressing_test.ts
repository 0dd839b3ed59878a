import assert from "node:assert/strict";
import { ORDER, shop } from "../../support/orders.ts";
import { call, stub } from "../../support/plugins.ts";
import { answering, moduleOf, through } from "../../support/project.ts";
import { envelope, wsdlOf } from "../../support/wsdl.ts";
import { find, parseTree } from "../../support/xml.ts";

const schemaOf = (name) => `<element name="${name}" type="string"/><element name="${name}Response" type="string"/>`;

Deno.test("an action beyond ASCII stays an IRI in the envelope, and is left out of the HTTP headers", async () => {
  for (const soap12 of [false, true]) {
    const { addressing, createClient } = await moduleOf(wsdlOf(schemaOf("prüfen"), { operations: ["prüfen"], soap12 }));
    const fetch = answering(envelope("<t:prüfenResponse/>"));
    await createClient({ fetch }).prüfen("");
    await createClient({ fetch, plugins: [addressing()] }).prüfen("");
    const [plain, addressed] = fetch.requests.map(({ headers }) => [...headers.values()].join());
    assert.match(plain, /"urn:pr%C3%BCfen"/);
    assert.doesNotMatch(addressed, /urn:/);
    assert.match(fetch.requests[1].body, />urn:prüfen<\/wsa:Action>/);
  }
});

Deno.test("a policy for the addressing of 2004 is not told to use addressing()", async () => {
  const adviceFor = async (ns) => {
    const policy = `<p:Policy xmlns:p="http://www.w3.org/ns/ws-policy"><a:UsingAddressing xmlns:a="${ns}"/></p:Policy>`;
    const { diagnostics } = await moduleOf(wsdlOf(schemaOf("Op")).replace("<s:binding ", `${policy}$&`));
    return diagnostics[0].message;
  };
  assert.match(await adviceFor("http://www.w3.org/2006/05/addressing/wsdl"), /addressing\(\)/);
  assert.match(
    await adviceFor("http://schemas.xmlsoap.org/ws/2004/08/addressing/policy"),
    /^(?!.*addressing\(\)).*2004/,
  );
});

Deno.test("a WSDL 2.0 header that must be understood is sent so", async () => {
  const { createClient } = await moduleOf(
    `<description xmlns="http://www.w3.org/ns/wsdl" xmlns:s="http://www.w3.org/ns/wsdl/soap" xmlns:t="urn:t" targetNamespace="urn:t">
    <types><schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:t">${
      schemaOf("Op") + schemaOf("Key")
    }</schema></types>
    <interface name="Face"><operation name="Op"><input element="t:Op"/></operation></interface>
    <binding name="Bound" interface="t:Face" type="http://www.w3.org/ns/wsdl/soap"><operation ref="t:Op"><input>
      <s:header element="t:Key" mustUnderstand="true"/><s:header element="t:KeyResponse"/>
    </input></operation></binding></description>`,
  );
  const fetch = answering("");
  await createClient({ fetch, endpoint: "http://127.0.0.1:9/" }).Op("", {
    soapHeaders: { Key: "a", KeyResponse: "b" },
  });
  assert.match(fetch.requests[0].body, /:Key soap:mustUnderstand="1">a<.*:KeyResponse>b</);
});

Deno.test("addressing sends the WSDL's action, else the specification's default", async () => {
  const fetch = through(stub.createHandler(shop(stub.SoapFault)));
  const client = stub.createClient({ fetch, plugins: [stub.addressing()] });
  await client.SaveOrder(ORDER);
  await client.ListOrders();
  const [first, second] = fetch.requests.map(({ body }) =>
    Object.fromEntries(find(parseTree(body), "Header").children.map(({ local, text }) => [local, text]))
  );
  assert.deepEqual([first.Action, second.Action, first.To], [
    "urn:example:orders:store",
    "urn:example:orders:Shop:ListOrdersRequest",
    "http://localhost:8080/orders",
  ]);
  assert.notEqual(first.MessageID, second.MessageID);
});

Deno.test("addressing speaks the version of 2004, and can mark its headers as mandatory", async () => {
  const ns = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
  const { tree } = await call([stub.addressing({ version: "2004/08", mustUnderstand: true })]);
  assert.deepEqual(
    find(tree(), "Header").children.map((block) => [block.ns, ...Object.values(block.attributes)]),
    Array(4).fill([ns, "1"]),
  );
  assert.equal(find(tree(), "Address").text, `${ns}/role/anonymous`);
  assert.throws(() => stub.addressing({ version: "2005" }), /`version`/);
});
