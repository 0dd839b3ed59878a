import assert from "node:assert/strict";
import { getOrder, served } from "../../support/serving.ts";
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
