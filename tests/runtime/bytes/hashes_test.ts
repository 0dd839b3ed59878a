import assert from "node:assert/strict";
import { createHash, createHmac } from "node:crypto";
import fc from "fast-check";
import { bytesOf, hexOf } from "../../../runtime/bytes/bytes.ts";
import { hmacMd5, md4, md5, sha1 } from "../../../runtime/bytes/hashes.ts";
import { randomUuid } from "../../../runtime/bytes/random.ts";

Deno.test("the hashes agree with the platform's at every length around a block", () => {
  for (let length = 0; length < 200; length++) {
    const message = crypto.getRandomValues(new Uint8Array(length));
    for (const hash of [md4, md5, sha1]) {
      assert.equal(hexOf(hash(message)), createHash(hash.name).update(message).digest("hex"), `${hash.name} ${length}`);
    }
  }
  assert.equal(hexOf(md4(bytesOf("abc"))), "a448017aaf21d8525fc10ae87aa6729d");
  fc.assert(fc.property(fc.uint8Array({ minLength: 1, maxLength: 64 }), fc.uint8Array(), (key, message) => {
    assert.equal(hexOf(hmacMd5(key, message)), createHmac("md5", key).update(message).digest("hex"));
  }));
});

Deno.test("a random UUID has the form of version 4", () => {
  assert.match(randomUuid(), /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
  assert.notEqual(randomUuid(), randomUuid());
});
