import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { computedKey } from "../../../../runtime/security/trust/computed_key.ts";

Deno.test("the computed key is OpenSSL's P_SHA1", async () => {
  // openssl kdf -keylen 45 -kdfopt digest:SHA1 -kdfopt secret:requester -kdfopt seed:issuer TLS1-PRF
  const expected = "e9d29aa886c1783245d4f9bdf9710c047666b01e6033b7a5b00a9d459dec03cdb45769890a233c4ec7f26b9daa";
  for (const length of [16, 20, 45]) {
    const key = await computedKey(Buffer.from("requester"), Buffer.from("issuer"), length);
    assert.equal(Buffer.from(key).toString("hex"), expected.slice(0, 2 * length));
  }
});
