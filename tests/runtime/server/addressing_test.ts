import assert from "node:assert/strict";
import { handlerPluginOf } from "../../../runtime/http/served.ts";
import { moduleOf } from "../../support/project.ts";
import { getOrder, served } from "../../support/serving.ts";
import { envelope, wsdlOf } from "../../support/wsdl.ts";
import { find } from "../../support/xml.ts";

const WSA = "http://www.w3.org/2005/08/addressing";
const WSA_2004 = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
const endpoint = (name, content, holder = "ReferenceParameters") =>
  `<a:${name}><a:Address>urn:anonymous</a:Address><a:${holder}>${content}</a:${holder}></a:${name}>`;

/** The reply's text, and its header blocks in `urn:o`. */
async function answer(id, blocks, ns = WSA) {
  const request = getOrder(id, `<a:Action>urn:a</a:Action>${blocks}`).replace("<e:Header", `$& xmlns:a="${ns}"`);
  const { text, tree } = await served(request);
  const own = find(tree(), "Header").children.filter((block) => block.ns === "urn:o");
  return { text, returned: own.map(({ local, text }) => `${local}=${text}`) };
}

Deno.test("ReplyTo's reference parameters come back as marked header blocks", async () => {
  const { text, returned } = await answer(7, endpoint("ReplyTo", "<o:Cart>1</o:Cart><o:Tab>a&amp;b</o:Tab>"));
  assert.deepEqual(returned, ["Cart=1", "Tab=a&b"]);
  assert.equal(text.match(/:IsReferenceParameter="true"/g).length, 2);
});

Deno.test("a Fault carries FaultTo's reference parameters, or else ReplyTo's", async () => {
  const replyTo = endpoint("ReplyTo", "<o:Cart>1</o:Cart>");
  const both = replyTo + endpoint("FaultTo", "<o:Desk>2</o:Desk>");
  assert.deepEqual((await answer(404, both)).returned, ["Desk=2"]);
  assert.deepEqual((await answer(404, replyTo)).returned, ["Cart=1"]);
  assert.deepEqual((await answer(7, both)).returned, ["Cart=1"]);
});

Deno.test("the version of 2004 returns reference properties too, with no mark", async () => {
  const { text, returned } = await answer(
    7,
    endpoint("ReplyTo", "<o:Cart>1</o:Cart>", "ReferenceProperties"),
    WSA_2004,
  );
  assert.deepEqual([returned, text.includes("IsReferenceParameter")], [["Cart=1"], false]);
});

Deno.test("other content of an endpoint is not returned", async () => {
  const foreign = "<a:ReplyTo><o:ReferenceParameters><o:Cart>1</o:Cart></o:ReferenceParameters></a:ReplyTo>";
  for (const blocks of [endpoint("ReplyTo", "<o:Cart>1</o:Cart>", "Metadata"), foreign]) {
    assert.deepEqual((await answer(7, blocks)).returned, []);
  }
});

Deno.test("a caller cannot plant the protocols' own blocks in a reply", async () => {
  const security = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
  const planted =
    `<a:RelatesTo>planted</a:RelatesTo><e:Body>planted</e:Body><Security xmlns="${security}">planted</Security><o:EncryptedHeader>planted</o:EncryptedHeader>`;
  assert.doesNotMatch((await answer(7, endpoint("ReplyTo", planted))).text, /planted/);
});

Deno.test("a caller cannot plant a header that the operation declares", async () => {
  const { text } = await answer(7, endpoint("ReplyTo", '<Quota xmlns="urn:example:orders">999</Quota>'));
  assert.doesNotMatch(text, /999/);
});

const withCart = (value) =>
  getOrder(7, `<a:Action>urn:a</a:Action>${endpoint("ReplyTo", `<o:Cart>${value}</o:Cart>`)}`)
    .replace("<e:Header", `$& xmlns:a="${WSA}"`);

Deno.test("no step sees the returned parameters, so none can sign them", async () => {
  let seen;
  const spy = handlerPluginOf(1, async (request, next) => seen = await next(request));
  const { text } = await served(withCart(1), { plugins: [spy] });
  assert.deepEqual([/Cart/.test(seen.message.xml.envelope()), /Cart/.test(text)], [false, true]);
});

Deno.test("a parameter that cannot be written gives a Fault without it", async () => {
  const { status, text } = await served(withCart("&#1;"), { strict: false });
  assert.deepEqual([status, /Cart/.test(text)], [500, false]);
});

Deno.test("a declared addressing header that the method gives is not added again", async () => {
  const schemas = `<schema targetNamespace="${WSA}"><element name="Action" type="string"/></schema>`;
  const wsdl = wsdlOf('<element name="Op" type="string"/><element name="OpResponse" type="string"/>', { schemas })
    .replace(
      "<w:portType",
      `<w:message name="H"><w:part name="act" element="a:Action" xmlns:a="${WSA}"/></w:message>$&`,
    )
    .replace("</w:output></w:operation></w:binding>", '<s:header use="literal" message="t:H" part="act"/>$&');
  const { createHandler } = await moduleOf(wsdl);
  const actionsWith = async (act) => {
    const handler = createHandler({ Op: (_, { replyHeaders }) => (replyHeaders.act = act, "") });
    const body = envelope("<t:Op/>", `<Action xmlns="${WSA}">urn:Op</Action>`);
    return (await (await handler(new Request("http://a/", { method: "POST", body }))).text()).match(
      /[^>]*(?=<\/\w+:Action)/g,
    ).filter(Boolean);
  };
  assert.deepEqual(await actionsWith("urn:mine"), ["urn:mine"]);
  assert.equal((await actionsWith(undefined)).length, 1);
});

Deno.test("nothing of a decrypted request is sent back as a parameter", async () => {
  const decrypting = handlerPluginOf(1, (request, next) => (request.exchange.isDecrypted = true, next(request)));
  assert.doesNotMatch((await served(withCart(1), { plugins: [decrypting] })).text, /Cart/);
});
