import assert from "node:assert/strict";
import fc from "fast-check";
import { settings } from "../../../support/fuzz.ts";
import { makeKeys } from "../../../support/keys.ts";
import { ORDER, ORDER_XML } from "../../../support/orders.ts";
import { addonOf, fixture } from "../../../support/project.ts";
import { bodyOf, envelopeOf, quotaOf, securityOf, signatureOf, SOAP, stampOf } from "../../../support/signer.ts";
import { encodings, tamper, tamperings } from "../../../support/tampering.ts";

const stub = await fixture("orders", { with: ["verify"] });
const keys = makeKeys();
const plugins = [(await addonOf(stub, "verify")).verifyReply(keys), stub.retry({ delayMs: 0, idempotent: true })];

const SIGNED = { ...ORDER, customer: "Zoë" };
const CONTENT = ORDER_XML.replace("Ada", "Zoë");
const result = (name, content) => `<${name}Response xmlns="urn:example:orders">${content}</${name}Response>`;
const fault = (reason) => `<s:Fault><faultcode>s:Client</faultcode><faultstring>${reason}</faultstring></s:Fault>`;
const forge = (xml) => xml.replaceAll("Zoë", "Eve").replaceAll(">5<", ">999<");

/** For each kind of call: the Body's content, its status, and what the caller sees of it. */
const CALLS = {
  whole: [result("GetOrder", CONTENT), 200, async (client) => {
    const { body, soapHeaders } = await client.GetOrder.withResponse({ id: 1n });
    assert.deepEqual([body, soapHeaders.quota], [SIGNED, 5]);
  }],
  stream: [result("ListOrders", `<orders>${`<order>${CONTENT}</order>`.repeat(2)}</orders>`), 200, async (client) => {
    let count = 0;
    for await (const order of client.ListOrders.stream({}, ["orders", "order"])) {
      assert.deepEqual([order, ++count], [SIGNED, count]);
    }
    assert.equal(count, 2);
  }],
  fault: [fault("Zoë"), 500, async (client) => {
    const error = await client.GetOrder({ id: 1n }).catch((error) => error);
    if (error.name !== "SoapFault") throw error;
    assert.deepEqual([error.reason, error.soapHeaders.quota], ["Zoë", 5]);
  }],
};

function signedReply(content) {
  const [quota, stamp, body] = [quotaOf(5), stampOf(), bodyOf(content)];
  return envelopeOf(quota + securityOf(stamp + signatureOf(keys, [quota, stamp, body])), body);
}

for (const [kind, [content, status, check]] of Object.entries(CALLS)) {
  Deno.test(`whatever is done to a signed reply, the call fails or gives what was signed: ${kind}`, async () => {
    const genuine = signedReply(content);
    const unsigned = `<s:Envelope xmlns:s="${SOAP}"><s:Body>${forge(content)}</s:Body></s:Envelope>`;
    const earlier = fc.array(fc.tuple(fc.constantFrom(307, 308, 503), fc.constantFrom(genuine, unsigned)), {
      maxLength: 2,
    });
    const outcomes = { accepted: 0, refused: 0 };
    await fc.assert(
      fc.asyncProperty(tamperings, encodings, earlier, fc.boolean(), async (steps, encode, before, strict) => {
        const replies = [...before, [status, tamper(genuine, steps, forge)]];
        const fetch = () => {
          const [status, xml] = replies.shift();
          const [bytes, charset] = encode(xml);
          return new Response(bytes, {
            status,
            headers: { location: "/next", "content-type": `text/xml; charset=${charset}` },
          });
        };
        try {
          await check(stub.createClient({ fetch, plugins, strict }));
          outcomes.accepted++;
        } catch (error) {
          if (!(error instanceof stub.SoapError) || error instanceof stub.SoapFault) throw error;
          outcomes.refused++;
        }
      }),
      settings(0.2),
    );
    assert.ok(Math.min(outcomes.accepted, outcomes.refused) > settings(0.02).numRuns, JSON.stringify(outcomes));
  });
}
