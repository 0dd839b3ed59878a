import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { ORDER, shop } from "../../support/orders.ts";
import { call, stub } from "../../support/plugins.ts";
import { through } from "../../support/project.ts";

const { createClient, mtom } = stub;

Deno.test("mtom sends bytes as attachments", async () => {
  const fetch = through(stub.createHandler(shop(stub.SoapFault)));
  const order = { ...ORDER, scan: Uint8Array.from({ length: 3000 }, (_, i) => i) };
  for (const port of ["Orders", "Orders12"]) {
    assert.deepEqual(await createClient({ fetch, port, plugins: [mtom()] }).SaveOrder(order), order);
  }
  assert.match(
    fetch.requests[1].headers.get("content-type"),
    /^multipart\/related;.*type="application\/xop\+xml".*action="urn:example:orders:store"$/,
  );
  assert.ok(Buffer.from(fetch.requests[0].body).includes(order.scan));
  for (const [plugins, id] of [[[], "a"], [[mtom()], "a>\r\nX: 1"]]) {
    assert.equal(
      (await call(plugins, [], { call: { attachments: [{ id, bytes: order.scan }] } })).result.name,
      "EncodeError",
    );
  }
});
