import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { elements } from "../../fixtures/constructs.ts";
import { answering, fixture, moduleOf, PEERS } from "../support/project.ts";
import { startWorker } from "../support/workerd.ts";
import { echoWsdl, envelope } from "../support/wsdl.ts";
import { keys, verified } from "./signatures.ts";

const { createClient, addressing, mtom, sign, timestamp, usernameToken } = await moduleOf(echoWsdl(
  `<sequence>${
    elements("text:string none:int! bytes:base64Binary")
  }<element name="plain" type="string" form="unqualified"/><any/></sequence><attribute name="z" type="string"/><anyAttribute/>`,
));
const AWKWARD = "a\r\nb\r\tc <&>\"' é 😀 ]]> ";
const VALUE = {
  text: AWKWARD,
  none: null,
  bytes: Uint8Array.of(1, 2, 3),
  plain: "",
  z: AWKWARD,
  $attributes: { a: "1", "{urn:b}a": "2", "{urn:a}z": "3", "{http://www.w3.org/XML/1998/namespace}lang": "en" },
  $any: [{
    name: "x",
    namespace: "urn:b",
    prefixes: { unused: "urn:u" },
    children: [{ name: "y", children: [{ name: "z", namespace: "urn:t", children: [AWKWARD] }] }],
  }],
};

async function sent(plugins, options = {}) {
  const fetch = answering(envelope("<t:OpResponse/>"));
  await createClient({ fetch, plugins, ...options }).Op(VALUE);
  return fetch.requests[0].body;
}

Deno.test("xmlsec1 verifies signatures over awkward content, and rejects a changed body", async () => {
  const prefixes = { "urn:t": "", "urn:a": "wsu", "urn:b": "ds" };
  for (const [key, options] of [[keys, {}], [{ ...keys, privateKey: keys.pkcs1, hash: "SHA-1" }, { prefixes }]]) {
    const xml = await sent([
      sign(key),
      addressing(),
      timestamp(),
      usernameToken({ username: "a", password: "b", digest: true }),
    ], options);
    assert.equal(await verified(xml), 6);
    assert.equal(await verified(xml.replace("AQID", "AQIE")), 0);
  }
  assert.equal(await verified(await sent([sign(keys)])), 2);
});

Deno.test("with mtom, the signature is that of the message with its bytes in place", async () => {
  const [xml] = /<\?xml[^]*Envelope>/.exec(Buffer.from(await sent([mtom(), sign(keys)])).toString());
  assert.equal(await verified(xml.replace(/<xop:Include[^>]*>/, "AQID")), 2);
});

Deno.test("signing works in workerd", async () => {
  const { folder } = await fixture("user_guide");
  copyFileSync(join(PEERS, "guide_calls.mjs"), join(folder, "calls.mjs"));
  writeFileSync(
    join(folder, "main.mjs"),
    `import * as stub from "./mod.ts"; import { signedEnvelope } from "./calls.mjs";
    export default { fetch: async () => new Response(await signedEnvelope(stub, ${JSON.stringify(keys)})) };`,
  );
  await using worker = await startWorker(folder, "main.mjs");
  assert.equal(await verified(await (await fetch(worker.url)).text()), 6);
});
