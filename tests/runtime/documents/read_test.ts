import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { documentsOf, rootOf, schemaOf } from "../../support/schemas.ts";

const { streamXml } = await documentsOf(schemaOf(rootOf("list", `<sequence>${elements("n:int*")}</sequence>`)));
const streamed = (body) => Array.fromAsync(streamXml("list", body, ["n"]));

Deno.test("streamXml takes all that readXml takes", async () => {
  const xml = '<list xmlns="urn:t"><n>7</n></list>';
  const bytes = new TextEncoder().encode(xml);
  const element = { name: "list", namespace: "urn:t", children: [{ name: "n", namespace: "urn:t", children: ["7"] }] };
  for (const body of [xml, bytes, bytes.buffer, element, [xml.slice(0, 9), xml.slice(9)].values()]) {
    assert.deepEqual(await streamed(body), [7]);
  }
});

Deno.test("streamXml refuses what is no XML", async () => {
  for (const body of [undefined, {}, 7, [7]]) await assert.rejects(streamed(body), /Expected XML as text or bytes/);
});
