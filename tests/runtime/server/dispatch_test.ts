import assert from "node:assert/strict";
import { handlerPluginOf } from "../../../runtime/http/served.ts";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { moduleOf } from "../../support/project.ts";
import { getOrder, served, SOAP11, SOAP12 } from "../../support/serving.ts";
import { envelope, partsWsdl, wsdlOf } from "../../support/wsdl.ts";

const signing = (action) =>
  handlerPluginOf(1, (request, next) => (request.exchange.signedAction = action, next(request)));

Deno.test("a request is parsed once", async () => {
  const { write } = XmlReader.prototype;
  const readers = new Set();
  XmlReader.prototype.write = function (...given) {
    readers.add(this);
    return write.apply(this, given);
  };
  try {
    const action = '<a:Action xmlns:a="http://www.w3.org/2005/08/addressing">urn:a</a:Action>';
    assert.equal(
      (await served(getOrder(7, action), { methods: { GetOrder: ({ id }) => ({ id, customer: "", total: "1" }) } }))
        .status,
      200,
    );
  } finally {
    XmlReader.prototype.write = write;
  }
  assert.equal(readers.size, 1);
});

Deno.test("an encoded request may start with the element that the call refers to", async () => {
  const { createHandler } = await moduleOf(partsWsdl("", '<w:part name="note" type="string"/>', "rpc"));
  const body = envelope('<multiRef id="a" enc:root="0">paid</multiRef><t:Op><note href="#a"/></t:Op>');
  const response = await createHandler({ Op: (input) => input })(new Request("http://a/", { method: "POST", body }));
  assert.match(await response.text(), />paid</);
});

Deno.test("text before the Body's element is a departure", async () => {
  const { text } = await served(getOrder().replace("<GetOrder", "stray$&"));
  assert.match(text, /text in the Body/);
  assert.equal((await served(getOrder().replace("<GetOrder", "\n $&"))).status, 200);
});

Deno.test("a request that holds a Fault reaches no method", async () => {
  const fault = "<e:Fault><faultcode>e:Client</faultcode></e:Fault>";
  assert.match((await served(envelope(fault))).text, /no operation takes \{.*\}Fault/);
  assert.match((await served(getOrder().replace("</e:Body>", `${fault}$&`))).text, /cannot hold a Fault/);
});

Deno.test("a malformed request is answered in the version of its Envelope", async () => {
  const { status, text } = await served(`<Envelope xmlns="${SOAP12}"><Header><`);
  assert.deepEqual([status, text.includes(SOAP12), text.includes(SOAP11)], [400, true, false]);
});

Deno.test("a signed Action that is another operation's is refused", async () => {
  assert.match((await served(getOrder(), { plugins: [signing("urn:example:orders:store")] })).text, /signed Action/);
  for (const action of ["urn:example:orders:get", "urn:unknown"]) {
    assert.equal((await served(getOrder(), { plugins: [signing(action)] })).status, 200);
  }
});

Deno.test("a header that a step has processed is understood", async () => {
  const processing = handlerPluginOf(1, (request, next) => (request.exchange.understood.push("urn:o"), next(request)));
  assert.equal((await served(getOrder(7, '<o:X e:mustUnderstand="1"/>'), { plugins: [processing] })).status, 200);
});

Deno.test("where operations share their element, nothing unsigned chooses among them for a signed Body", async () => {
  const elements = ["A", "AResponse", "BResponse"].map((name) => `<element name="${name}" type="string"/>`).join("");
  const { createHandler } = await moduleOf(wsdlOf(elements, { operations: ["A", "B"] }).replace('"t:B"', '"t:A"'));
  const answerWith = async (facts) => {
    const plugins = [handlerPluginOf(1, (request, next) => (Object.assign(request.exchange, facts), next(request)))];
    const init = { method: "POST", body: envelope("<t:A/>"), headers: { soapaction: "urn:A" } };
    return await (await createHandler({ A: () => "first", B: () => "second" }, { plugins })(
      new Request("http://a/", init),
    )).text();
  };
  assert.match(await answerWith({}), />first</);
  assert.match(await answerWith({ isSigned: true }), /the signed action must be one of/);
  assert.match(await answerWith({ isSigned: true, signedAction: "urn:B" }), />second</);
});
