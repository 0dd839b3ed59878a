import assert from "node:assert/strict";
import { Encoder } from "../../../runtime/codec/encoder.ts";
import { wrapEnvelope } from "../../../runtime/soap/message_writer.ts";

Deno.test("an envelope has a Header exactly where some block has text", () => {
  const contentWith = (blocks) =>
    /<soap:Envelope xmlns:soap="urn:s">(.*)<\/soap:Envelope>$/
      .exec(wrapEnvelope(new Encoder({}), "urn:s", blocks, "<a/>").envelope())[1];
  const body = "<soap:Body><a/></soap:Body>";
  assert.deepEqual([contentWith([]), contentWith([""])], [body, body]);
  assert.equal(contentWith(["", "<h/>"]), `<soap:Header><h/></soap:Header>${body}`);
});
