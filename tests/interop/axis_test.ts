import assert from "node:assert/strict";
import { moduleOf } from "../support/project.ts";
import { learnFrom, misfits, withWarnings } from "./replies.ts";
import { startAxis } from "./stacks/mod.ts";

const BOX = { name: "box", count: 1, parent: null };
const ITEMS = [{ name: "salt", count: 2, parent: BOX }, { name: "pepper", count: 3, parent: BOX }, null, BOX];

Deno.test("Axis 1.4", async ({ step }) => {
  await using server = await startAxis();
  const { createClient, folder } = await moduleOf(server.wsdl);
  const lenient = createClient({ endpoint: server.url });
  const client = createClient({ endpoint: server.url, strict: true });

  await step("answers in the request's namespace and not the WSDL's, which is no departure", async () => {
    const [, request, reply] = /name="addRequest">\s*<wsdlsoap:body [^>]*namespace="(.*?)".*?namespace="(.*?)"/s
      .exec(server.wsdl);
    assert.deepEqual([request, new URL(reply).pathname], ["http://shop", "/axis/services/Shop"]);
    let text;
    const watched = createClient({
      endpoint: server.url,
      fetch: async (url, init) => {
        const response = await fetch(url, init);
        text = await response.clone().text();
        return response;
      },
    });
    assert.deepEqual(await withWarnings(watched.add, { a: 1, b: 2 }), [{ addReturn: 3 }, []]);
    assert.match(text, /<ns1:addResponse [^>]*xmlns:ns1="http:\/\/shop">/);
    assert.deepEqual(await client.add({ a: 1, b: 2 }), { addReturn: 3 });
    assert.equal(await client.ping(), undefined);
  });

  await step("tells overloads apart, and echoes simple values and arrays", async () => {
    assert.deepEqual(await client.twice({ text: "a" }), { twiceReturn: "aa" });
    assert.deepEqual(await client.twice$2({ a: 1, b: 2 }), { twiceReturn: 6 });
    assert.deepEqual(await client.echoLong({ value: 2n ** 63n - 1n }), { echoLongReturn: 2n ** 63n - 1n });
    const bytes = new Uint8Array([1, 255]);
    assert.deepEqual(await client.echoBytes({ bytes }), { echoBytesReturn: bytes });
    assert.deepEqual(await client.echoDate({ date: "2024-02-29T13:05:00+02:00" }), {
      echoDateReturn: "2024-02-29T11:05:00.000Z",
    });
    assert.deepEqual(await client.echoGrid({ grid: [[1, 2], [3], []] }), { echoGridReturn: [[1, 2], [3], []] });
    assert.deepEqual(await client.echoStrings({ strings: [] }), { echoStringsReturn: [] });
  });

  await step("gets an emoji whole, and sends it as two references", async () => {
    assert.deepEqual(await client.toCodePoints({ text: "é😀<" }), { toCodePointsReturn: [0xe9, 0x1f600, 0x3c] });
    const input = { points: [0xe9, 0x1f600, 0x3c] };
    assert.deepEqual(await withWarnings(lenient.fromCodePoints, input), [{ fromCodePointsReturn: "é😀<" }, [
      "fromCodePointsReturn: has a character as two references to surrogates",
    ]]);
    await assert.rejects(client.fromCodePoints(input), { name: "DecodeError", path: "fromCodePointsReturn" });
  });

  await step("gets the control characters that XML has, and cannot send any other", async () => {
    assert.deepEqual(await client.toCodePoints({ text: "\r\n\t" }), { toCodePointsReturn: [13, 10, 9] });
    await assert.rejects(client.toCodePoints({ text: "\x01" }), { name: "EncodeError", path: "text" });
    // Axis gives up when it has already sent its status.
    await assert.rejects(lenient.fromCodePoints({ points: [1] }), { name: "HttpError", status: 200, body: "" });
  });

  await step("sends nulls that its WSDL does not allow", async () => {
    assert.deepEqual(await withWarnings(lenient.echoString, { text: null }), [{}, [
      "echoStringReturn: is nil but not nillable",
    ]]);
    assert.deepEqual(await withWarnings(lenient.getItems), [{ getItemsReturn: ITEMS }, [
      "getItemsReturn[2]: is nil but not nillable",
    ]]);
    await assert.rejects(client.echoString({ text: null }), { name: "DecodeError", path: "echoStringReturn" });
    await assert.rejects(client.getItems(), { name: "DecodeError", path: "getItemsReturn[2]" });
  });

  await step("its nulls fit the types and pass strict under the patch that learn prints", async () => {
    const call = async (client) => ({
      echoString: await client.echoString({ text: null }),
      echoLong: await client.echoLong({ value: null }),
      echoStrings: await client.echoStrings({ strings: ["a", null, ""] }),
      getItems: await client.getItems(),
    });
    const results = {
      echoString: { echoStringReturn: null },
      echoLong: { echoLongReturn: null },
      echoStrings: { echoStringsReturn: ["a", null, ""] },
      getItems: { getItemsReturn: ITEMS },
    };
    const patch = await learnFrom(server, call);
    assert.deepEqual(JSON.parse(Deno.readTextFileSync(patch)), {
      "ArrayOf_soapenc_string.item": { nillable: true },
      "ArrayOf_tns1_Item.item": { nillable: true },
      "echoLongResponse.echoLongReturn": { nillable: true },
      "echoStringResponse.echoStringReturn": { nillable: true },
    });
    const patched = await moduleOf(server.wsdl, { patch });
    const strict = patched.createClient({ endpoint: server.url, strict: true });
    assert.deepEqual(await call(strict), results);
    assert.deepEqual(await strict.echoItems({ items: ITEMS }), { echoItemsReturn: ITEMS });
    assert.deepEqual(await misfits(folder, results), Object.keys(results));
    assert.deepEqual(await misfits(patched.folder, results), []);
  });

  await step("a cycle of references is an error", async () => {
    await assert.rejects(lenient.getCycle(), { name: "DecodeError", path: "getCycleReturn.parent" });
  });

  await step("a HashMap keeps its values, and with lossless all their types", async () => {
    const mapWith = (decimal) => ({
      item: Object.entries({
        int: 1,
        long: 5n,
        decimal,
        null: null,
        item: { $type: "Item", name: "salt", count: 1, parent: null },
        map: { $type: "Map_", item: [{ key: "k", value: true }] },
      }).map(([key, value]) => ({ key, value })),
    });
    const lossless = (await moduleOf(server.wsdl, { lossless: true }))
      .createClient({ endpoint: server.url, strict: true });
    for (
      const [shop, decimal, type] of [
        [client, "9.50", "String"],
        [lossless, { $type: "xsd:decimal", $value: "9.50" }, "BigDecimal"],
      ]
    ) {
      const { getMapReturn: map } = await shop.getMap();
      assert.deepEqual(map, mapWith(decimal));
      assert.deepEqual(await shop.describeMap({ map }), {
        describeMapReturn: `{decimal=${type}, int=Integer, item=Item, long=Long, map=HashMap, null=null}`,
      });
    }
  });

  await step("faults, declared and not", async () => {
    await assert.rejects(client.find({ id: 4 }), {
      name: "SoapFault",
      code: "Server.userException",
      reason: "shop.Missing: no such item",
      faultName: "Missing",
      detail: { id: 4 },
      status: 500,
    });
    await assert.rejects(client.fail(), ({ reason, faultName, details }) => {
      assert.deepEqual([reason, faultName, details.map(({ name }) => name)], [
        "java.lang.IllegalStateException: boom",
        undefined,
        ["stackTrace", "hostname"],
      ]);
      return true;
    });
  });

  await step("undeclared headers, both ways", async () => {
    const user = { name: "User", namespace: "urn:shop", children: ["Ada"] };
    const { body, soapHeaders } = await client.whoAmI.withResponse({}, { soapHeaders: { $any: [user] } });
    assert.deepEqual(body, { whoAmIReturn: "Ada" });
    assert.deepEqual(soapHeaders.$any.map(({ namespace, name, children }) => [namespace, name, children]), [
      ["urn:shop", "Quota", ["99"]],
    ]);
    const attributes = { "{http://schemas.xmlsoap.org/soap/envelope/}mustUnderstand": "1" };
    await assert.rejects(client.ping({}, { soapHeaders: { $any: [{ ...user, attributes }] } }), {
      code: "MustUnderstand",
      reason: 'Did not understand "MustUnderstand" header(s):{urn:shop}User',
    });
  });
});
