import assert from "node:assert/strict";
import { stub } from "../../support/plugins.ts";
import { getOrder, served, SOAP11, SOAP12 } from "../../support/serving.ts";

/** The reply to a method that throws this Fault, with each of its codes as `{namespace}local`. */
async function thrown(fault, soap = SOAP11) {
  const methods = { GetOrder: () => Promise.reject(new stub.SoapFault({ reason: "No", ...fault })) };
  const reply = await served(getOrder().replace(SOAP11, soap), { methods });
  const codes = [...reply.text.matchAll(/(?:faultcode|Value)>(\w+):([^<]*)/g)].map(([, prefix, local]) => {
    const ns = RegExp(`xmlns:${prefix}="([^"]*)"`).exec(reply.text)[1];
    return ns === soap ? local : `{${ns}}${local}`;
  });
  return { ...reply, codes };
}

Deno.test("in SOAP 1.1, only SOAP's own codes are in the envelope's namespace", async () => {
  const cases = [
    [{ code: "Sender.Login", subcodes: ["Late"] }, "Client.Login.Late"],
    [{ code: `{${SOAP12}}Receiver` }, "Server"],
    [{ code: "OutOfStock" }, "{urn:example:orders}OutOfStock"],
    [{ code: "{urn:a}Client", subcodes: ["B"] }, "{urn:a}Client.B"],
    [{ code: "Client", subcodes: ["{urn:a}Failed"] }, "{urn:a}Failed"],
  ];
  for (const [fault, code] of cases) assert.deepEqual((await thrown(fault)).codes, [code]);
});

Deno.test("in SOAP 1.2, a code in a namespace is a subcode", async () => {
  const cases = [
    [{ code: "{urn:a}Sender" }, ["Receiver", "{urn:a}Sender"]],
    [{ code: "Client", subcodes: ["{urn:a}Failed"] }, ["Sender", "{urn:a}Failed"]],
    [{ code: `{${SOAP11}}Client` }, ["Sender"]],
    [{ code: "OutOfStock" }, ["Receiver", "{urn:example:orders}OutOfStock"]],
  ];
  for (const [fault, codes] of cases) assert.deepEqual((await thrown(fault, SOAP12)).codes, codes);
});

Deno.test("a code's namespace stays text", async () => {
  const { tree } = await thrown({ code: '{urn:"><x y="}A' });
  assert.equal(tree().children.length, 1);
});

Deno.test("a Fault goes out with its replyStatus, and never with the status that a client read", async () => {
  const statusOf = async (fault, soap?) => (await thrown({ code: "Client", ...fault }, soap)).status;
  assert.deepEqual([await statusOf({ replyStatus: 200 }), await statusOf({ replyStatus: 599 }, SOAP12)], [200, 599]);
  assert.deepEqual([await statusOf({ status: 401 }), await statusOf({ status: 401 }, SOAP12)], [500, 400]);
});

Deno.test("a replyStatus that can carry no Fault, or a code that is no name, is the owner's error", async () => {
  for (const fault of [...[199, 204, 600, 400.5, "401"].map((replyStatus) => ({ replyStatus })), { code: "{a}b c" }]) {
    const { status, codes, errors } = await thrown(fault);
    assert.deepEqual([status, codes, errors[0].path], [500, ["Server"], Object.keys(fault)[0]]);
  }
});

Deno.test("a Fault's actor is written in both versions", async () => {
  assert.match((await thrown({ actor: "urn:me" })).text, /<faultactor>urn:me</);
  assert.match((await thrown({ actor: "urn:me" }, SOAP12)).text, /:Role>urn:me</);
  assert.doesNotMatch((await thrown({})).text + (await thrown({}, SOAP12)).text, /actor|Role|etail/);
});
