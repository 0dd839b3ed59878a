import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, verify } from "node:crypto";
import { makeKeys } from "../../../support/keys.ts";
import { call, stub } from "../../../support/plugins.ts";
import { bytesOf } from "../../../support/project.ts";
import { descendants, find } from "../../../support/xml.ts";

const { addressing, sign } = stub;
const keys = makeKeys();

Deno.test("sign takes PKCS#8, PKCS#1 or a CryptoKey, and covers the body, the timestamp and addressing", async () => {
  const der = Buffer.from(keys.privateKey.replace(/-.*-/g, ""), "base64");
  const cryptoKey = await crypto.subtle.importKey("pkcs8", der, { name: "RSASSA-PKCS1-v1_5", hash: "SHA-1" }, false, [
    "sign",
  ]);
  for (
    const [privateKey, hash] of [[keys.privateKey, "sha256"], [keys.pkcs1.replaceAll("\n", "\\n"), "sha256"], [
      cryptoKey,
      "sha1",
    ]]
  ) {
    const { tree, requests: [{ body }] } = await call([
      sign({ privateKey, certificate: keys.certificate }),
      addressing(),
    ]);
    const { start, end, children } = find(tree(), "SignedInfo");
    assert.ok(
      verify(
        hash,
        bytesOf(body.slice(start, end)),
        keys.publicKey,
        Buffer.from(find(tree(), "SignatureValue").text, "base64"),
      ),
    );
    const signed = children.slice(2).map(({ attributes }) =>
      descendants(tree()).find((node) => Object.values(node.attributes).includes(attributes.URI.slice(1)))
    );
    assert.deepEqual(signed.map(({ local }) => local), ["Action", "MessageID", "ReplyTo", "To", "Timestamp", "Body"]);
    assert.equal(
      find(children[6], "DigestValue").text,
      createHash(hash).update(body.slice(signed[4].start, signed[4].end)).digest("base64"),
    );
  }
});
