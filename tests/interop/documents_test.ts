import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { signXml } from "../../runtime/mod.ts";
import { startAgency } from "../support/agency.ts";
import { makeKeys } from "../support/keys.ts";
import { fixture, folderOf, output, ROOT, run } from "../support/project.ts";
import { startWorker } from "../support/workerd.ts";
import { keys } from "./signatures.ts";

async function isAcceptedByXmlsec(xml: string): Promise<boolean> {
  const cwd = folderOf({ "signed.xml": xml, "signer.pem": keys.certificate });
  const ids = ["Sale", "KeyInfo", "SignedProperties"].flatMap((name) => ["--id-attr:Id", name]);
  const args = ["--verify", "--enabled-key-data", "key-name", "--pubkey-cert-pem", "signer.pem", ...ids, "signed.xml"];
  return (await run("xmlsec1", args, { cwd })).code === 0;
}

Deno.test("the example's invoice is typed, signed and answered, and xmlsec1 accepts it as cut out", async () => {
  await using agency = await startAgency(makeKeys("agency"), keys.certificate);
  const cwd = agency.folder;
  writeFileSync(join(cwd, "client.key"), keys.privateKey);
  writeFileSync(join(cwd, "client.pem"), keys.certificate);
  await output(Deno.execPath(), ["check", "--config", join(ROOT, "deno.json"), "agency.ts", "submit.ts"], { cwd });
  assert.equal(
    await output(Deno.execPath(), ["run", "-R", "--allow-net=127.0.0.1", "submit.ts"], { cwd }),
    "S1 true\n",
  );
  const [invoice] = /<Invoice.*<\/Invoice>/.exec(agency.requests[0]);
  assert.ok(await isAcceptedByXmlsec(invoice));
  assert.ok(!await isAcceptedByXmlsec(invoice.replace("0.50", "0.05")));
});

Deno.test("xmlsec1 accepts each canonical form of awkward content, also with XAdES", async () => {
  const xml =
    `<?a  b?><!-- c --><r xmlns="urn:r" xmlns:u="urn:u" xml:lang="en"><Sale xmlns:v="urn:v" v:z="&#9;" a="2">\r\n` +
    '<e xmlns=""><u:f xmlns="urn:r">&#13;é😀<![CDATA[<]]></u:f></e><!-- d --><?p?></Sale></r><?z?>';
  for (const canonicalization of ["inclusive", "exclusive", "inclusive-with-comments", "exclusive-with-comments"]) {
    for (const more of [{}, { element: "Sale", place: "after" }, { element: "Sale", xades: true }]) {
      assert.ok(await isAcceptedByXmlsec(await signXml(xml, { ...keys, canonicalization, ...more })), canonicalization);
    }
  }
});

Deno.test("signXml and verifyXml work in workerd", async () => {
  const { folder } = await fixture("user_guide", { with: ["xmldsig"] });
  writeFileSync(
    join(folder, "main.mjs"),
    `import { signXml, verifyXml } from "./xmldsig.ts";
    const keys = ${JSON.stringify(keys)};
    export default { async fetch() {
      const signed = await signXml("<a>é</a>", { ...keys, xades: true });
      return Response.json([signed, await verifyXml(signed, keys)]);
    } };`,
  );
  await using worker = await startWorker(folder, "main.mjs");
  const [signed, trusted] = await (await fetch(worker.url)).json();
  assert.deepEqual([await isAcceptedByXmlsec(signed), trusted], [true, "<a>é</a>"]);
});
