// SOAP's processing model and WS-Addressing, in the handler.
import assert from "node:assert/strict";
import { ORDER, shop } from "../../support/orders.ts";
import { fixture, through } from "../../support/project.ts";
import { envelope } from "../../support/wsdl.ts";
import { descendants, parseTree } from "../../support/xml.ts";

const { addressing, createClient, createHandler, SoapFault } = await fixture("orders");
const [SOAP11, SOAP12] = ["http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"];
const WSA = "http://www.w3.org/2005/08/addressing";
const getOrder = (id = 7) => `<GetOrder xmlns="urn:example:orders"><id>${id}</id></GetOrder>`;
const session = (attributes, token) =>
  `<Session xmlns="urn:example:orders" ${attributes}><token>${token}</token></Session>`;
const UNKNOWN = '<o:X e:mustUnderstand="1"/>';

async function post(body: string, implementation = shop(SoapFault), options = {}) {
  return await (await createHandler(implementation, options)(
    new Request("http://127.0.0.1/", { method: "POST", body }),
  )).text();
}

Deno.test("mustUnderstand is checked before the Body is looked at", async () => {
  for (const body of ["<o:Encrypted/>", getOrder("x"), ""]) {
    assert.match(await post(envelope(body, UNKNOWN)), /:MustUnderstand</, body);
  }
  const late = envelope(getOrder() + " ".repeat(5000)).replace("</e:Body>", `$&<e:Header>${UNKNOWN}</e:Header>`);
  assert.match(await post(late), /:MustUnderstand</);
  assert.match(await post(envelope(getOrder(), `<Bogus xmlns="${WSA}" e:mustUnderstand="1"/>`)), /:MustUnderstand</);
  const ofAnother = session('e:mustUnderstand="1"', "a");
  assert.match(await post(envelope('<SaveOrder xmlns="urn:example:orders"/>', ofAnother)), /:MustUnderstand</);
  assert.match(await post(envelope(getOrder(), ofAnother)), /customer>a</);
});

Deno.test("only the blocks for this node are processed", async () => {
  const rows = [
    [session('e:actor="urn:gateway"', "theirs"), /customer>Ada</],
    [session('e:actor="urn:gateway"', "theirs") + session("", "ours"), /customer>ours</],
    [session('e:actor="http://schemas.xmlsoap.org/soap/actor/next"', "ours"), /customer>ours</],
    ['<o:X e:mustUnderstand="1" e:actor="http://example.com/next"/>', /customer>Ada</],
    ['<o:X e:mustUnderstand="0"/>', /customer>Ada</],
  ];
  for (const [header, expected] of rows) assert.match(await post(envelope(getOrder(), header)), expected, header);
  const forNone = `<o:X e:mustUnderstand="true" e:role="${SOAP12}/role/none"/>`;
  assert.match(await post(envelope(getOrder(), forNone).replace(SOAP11, SOAP12)), /customer>Ada</);
});

Deno.test("a SOAP 1.2 fault names each block that was not understood", async () => {
  const reply = await post(envelope(getOrder(), `${UNKNOWN}<t:Y e:mustUnderstand="true"/>`).replace(SOAP11, SOAP12));
  assert.match(reply, /NotUnderstood [^>]*"urn:o" qname="n:X"\/><env:NotUnderstood [^>]*"urn:t" qname="n:Y"/);
  assert.ok(descendants(parseTree(reply)).length);
});

Deno.test("a fault names no more than 64 of them", async () => {
  const reply = await post(envelope(getOrder(), UNKNOWN.repeat(1000)).replace(SOAP11, SOAP12));
  assert.equal(reply.match(/<env:NotUnderstood /g).length, 64);
});

Deno.test("a request with WS-Addressing gets Action and RelatesTo, also in a fault", async () => {
  const ask = async (ns, body, implementation?) => {
    const header =
      `<Action xmlns="${ns}" e:mustUnderstand="1">urn:get</Action><MessageID xmlns="${ns}"> a&amp;b </MessageID>`;
    const reply = await post(envelope(body, header), implementation);
    return [...reply.matchAll(/>([^<]*)<\/\w+:(?:Action|RelatesTo|To)>/g)].map(([, text]) => text);
  };
  assert.deepEqual(await ask(WSA, getOrder()), ["urn:example:orders:Shop:GetOrderResponse", "a&amp;b"]);
  assert.deepEqual(await ask(WSA, getOrder(404)), ["urn:example:orders:Shop:GetOrder:Fault:NotFound", "a&amp;b"]);
  assert.deepEqual(await ask(WSA, getOrder("x")), [`${WSA}/soap/fault`, "a&amp;b"]);
  assert.deepEqual(await ask(WSA, "<a></b>"), [`${WSA}/soap/fault`, "a&amp;b"]);
  const old = "http://schemas.xmlsoap.org/ws/2004/08/addressing";
  assert.deepEqual(await ask(old, getOrder("x")), [`${old}/fault`, "a&amp;b", `${old}/role/anonymous`]);

  const GetOrder = (_, { replyHeaders }) => {
    replyHeaders.$any = [{ name: "Action", namespace: WSA, children: ["urn:own"] }];
    return ORDER;
  };
  assert.deepEqual(await ask(WSA, getOrder(), { GetOrder }), ["a&amp;b", "urn:own"]);
  assert.doesNotMatch(await post(envelope(getOrder())), /addressing/);
});

Deno.test("a client with addressing() finds its MessageID in the reply", async () => {
  const fetch = through(createHandler(shop(SoapFault)));
  const { soapHeaders } = await createClient({ fetch, plugins: [addressing()] }).GetOrder.withResponse({ id: 1n });
  const [id] = /urn:uuid:[-\w]+/.exec(fetch.requests[0].body);
  assert.deepEqual(soapHeaders.$any.find(({ name }) => name === "RelatesTo").children, [id]);
});
