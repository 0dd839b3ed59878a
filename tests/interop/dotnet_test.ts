import assert from "node:assert/strict";
import { addonOf, moduleOf } from "../support/project.ts";
import { withWarnings } from "./replies.ts";
import { startAsmx, startWcf } from "./stacks/mod.ts";

const GUID = "0f8fad5b-d9cb-469f-a165-70867728950e";
const DOG = { $type: "Dog", Name: "Rex", Barks: true };

/** Both services turn text into UTF-16 units and back. */
async function checkText(strict, lenient) {
  assert.deepEqual(await strict.ToUnits({ text: "é😀<\r\n\t" }), {
    ToUnitsResult: { int: [0xe9, 0xd83d, 0xde00, 0x3c, 13, 10, 9] },
  });
  assert.deepEqual(await strict.FromUnits({ units: { int: [0xe9, 0xd83d, 0xde00, 0x3c, 10, 9] } }), {
    FromUnitsResult: "é😀<\n\t",
  });
  const controls = { units: { int: [0x61, 0x01, 0x1f, 0x62] } };
  assert.deepEqual(await withWarnings(lenient.FromUnits, controls), [{ FromUnitsResult: "a\x01\x1fb" }, [
    "FromUnitsResult: holds U+0001, which XML does not allow",
    "FromUnitsResult: holds U+001F, which XML does not allow",
  ]]);
  await assert.rejects(strict.FromUnits(controls), { name: "DecodeError", path: "FromUnitsResult" });
}

Deno.test("ASMX on Mono", async ({ step }) => {
  await using server = await startAsmx();
  const { createClient } = await moduleOf(server.wsdl);

  for (
    const [version, port, sender, receiver] of [
      ["1.1", "ShopSoap", "Client", "Server"],
      ["1.2", "ShopSoap12", "Sender", "Receiver"],
    ]
  ) {
    const options = { endpoint: server.url, port };
    const client = createClient({ ...options, strict: true });

    await step(`SOAP ${version}: results that are void, null, out and ref`, async () => {
      assert.deepEqual(await client.Add({ a: 1, b: 2 }), { AddResult: 3 });
      assert.deepEqual([await client.Ping(), await client.Null()], [{}, {}]);
      assert.deepEqual(await client.Parse({ text: "4", calls: 1 }), { ParseResult: true, value: 4, calls: 2 });
    });

    await step(`SOAP ${version}: .NET's types and nulls, both ways`, async () => {
      const kinds = {
        Id: GUID,
        Letter: 65,
        Rights: ["Read", "Write"],
        Missing: null,
        Present: 3,
        When: "2024-02-29T13:05:00.1234567",
        Never: null,
        Price: "9.50",
        Big: 2n ** 63n - 1n,
        Bytes: new Uint8Array([1, 2, 255]),
        Tags: { string: ["x", null, ""] },
        Empty: {},
        Pet: DOG,
        Boxed: GUID,
      };
      assert.deepEqual(await client.GetKinds(), { GetKindsResult: kinds });
      assert.deepEqual(await client.EchoKinds({ kinds }), { EchoKindsResult: kinds });
      assert.deepEqual(await client.GetList(), {
        GetListResult: { anyType: [1, "two", "3.5", 99, null, { ...DOG, Barks: false }] },
      });
    });

    await step(`SOAP ${version}: emoji and control characters`, () => checkText(client, createClient(options)));

    await step(`SOAP ${version}: declared headers, both ways`, async () => {
      const { body, soapHeaders } = await client.WhoAmI.withResponse({}, { soapHeaders: { Auth: { User: "Ada" } } });
      assert.deepEqual([body, soapHeaders], [{ WhoAmIResult: "Ada" }, { Quota: { Left: 99 } }]);
      assert.deepEqual(await client.WhoAmI(), { WhoAmIResult: "nobody" });
    });

    await step(`SOAP ${version}: faults`, async () => {
      // A reason ends in a stack trace.
      await assert.rejects(client.Fail(), { code: receiver, reason: /InvalidOperationException: boom\n/, detail: [] });
      await assert.rejects(client.FailWithDetail(), {
        code: sender,
        reason: /^System.Web.Services.Protocols.SoapException: no such order\n/,
        actor: "shop",
        faultName: undefined,
        detail: [{ name: "code", namespace: "urn:errors", children: ["42"] }],
      });
    });
  }

  const client = createClient({ endpoint: server.url, strict: true });

  await step("a DataSet goes back with its tables, column types and null", async () => {
    const { GetDataSetResult: set } = await client.GetDataSet();
    const [diffgram] = set.$items[0].$any2;
    const rows = diffgram.children[0].children.map(({ name, children }) => [
      name,
      Object.fromEntries(children.map(({ name, children }) => [name, children.join("")])),
    ]);
    assert.deepEqual(rows, [
      ["Orders", {
        Id: "1",
        Customer_x0020_Name: "Ada",
        Total: "9.50",
        Paid: "true",
        Placed: "2024-02-29T13:05:00+00:00",
      }],
      ["Orders", { Id: "2", Total: "0", Paid: "false", Placed: "2024-03-01T00:00:00+00:00" }],
      ["Lines", { OrderId: "1", Product: "salt" }],
    ]);
    assert.deepEqual((await client.DescribeDataSet({ set })).DescribeDataSetResult.split("\n"), [
      "Orders(Id:Int32, Customer Name:String, Total:Decimal, Paid:Boolean, Placed:DateTime)",
      "1|Ada|9.50|True|2024-02-29T13:05:00",
      "2|null|0|False|2024-03-01T00:00:00",
      "Lines(OrderId:Int32, Product:String)",
      "1|salt",
    ]);
  });

  await step("readDataSet gives its rows by table, typed by the inline schema", async () => {
    const { readDataSet } = await addonOf(await moduleOf(server.wsdl, { with: ["xml"] }), "xml");
    assert.deepEqual(readDataSet(await client.GetDataSet()), {
      Orders: [
        { Id: 1, "Customer Name": "Ada", Total: "9.50", Paid: true, Placed: "2024-02-29T13:05:00+00:00" },
        { Id: 2, "Customer Name": null, Total: "0", Paid: false, Placed: "2024-03-01T00:00:00+00:00" },
      ],
      Lines: [{ OrderId: 1, Product: "salt" }],
    });
  });

  await step("with lossless, a boxed Guid goes back as a Guid", async () => {
    const typesFrom = async (client) => client.TypeOf({ kinds: (await client.GetKinds()).GetKindsResult });
    const lossless = await moduleOf(server.wsdl, { lossless: true });
    assert.deepEqual(await typesFrom(client), { TypeOfResult: "Asmx.Dog System.String" });
    assert.deepEqual(await typesFrom(lossless.createClient({ endpoint: server.url, strict: true })), {
      TypeOfResult: "Asmx.Dog System.Guid",
    });
  });
});

Deno.test("WCF on Mono", async ({ step }) => {
  await using server = await startWcf();
  const { createClient } = await moduleOf(server.wsdl);
  const client = createClient({ endpoint: server.url, strict: true });
  const entries = (object) => Object.entries(object).map(([Key, Value]) => ({ Key, Value }));
  const contract = "http://schemas.datacontract.org/2004/07/Wcf";
  // Mono's WSDL omits fault contracts, so the detail is untyped.
  const missing = {
    name: "SoapFault",
    code: "Sender",
    reason: "no such order",
    faultName: undefined,
    detail: [{
      name: "Missing",
      namespace: contract,
      children: [{ name: "Id", namespace: contract, children: ["4"] }],
    }],
  };

  await step("data contracts, dictionaries and nulls, both ways", async () => {
    const bag = {
      guid: GUID,
      decimal: "1.5",
      double: 2,
      long: 5n,
      date: "2024-02-29T00:00:00",
      span: "PT1H",
      char: 99,
      null: null,
    };
    const kinds = {
      Absent: null,
      Bag: { KeyValueOfstringanyType: entries(bag) },
      Bytes: new Uint8Array([1, 2, 255]),
      Id: GUID,
      Letter: 65,
      Offset: { DateTime: "2024-02-29T11:05:00Z", OffsetMinutes: 120 },
      Pet: DOG,
      Present: 3,
      Price: "9.50",
      Rights: ["Read", "Write"],
      Span: "PT1H30M",
      Stock: { KeyValueOfstringint: entries({ salt: 1, pepper: 2 }) },
      Tags: { string: ["x", null, ""] },
      When: "2024-02-29T13:05:00",
    };
    assert.deepEqual(await client.GetKinds(), { GetKindsResult: kinds });
    assert.deepEqual(await client.EchoKinds({ kinds }), { EchoKindsResult: kinds });
    assert.deepEqual(await client.Null(), { NullResult: null });
  });

  await step("only with lossless do anyType values go back as the types that they were", async () => {
    assert.deepEqual(await client.BagTypes({ kinds: (await client.GetKinds()).GetKindsResult }), {
      BagTypesResult: "guid:String decimal:String double:Int32 long:Int64 date:String span:String char:Int32 null:null",
    });
    const lossless = (await moduleOf(server.wsdl, { lossless: true }))
      .createClient({ endpoint: server.url, strict: true });
    const { GetKindsResult: kinds } = await lossless.GetKinds();
    assert.deepEqual(
      kinds.Bag.KeyValueOfstringanyType,
      entries({
        guid: { $type: "guid", $value: GUID },
        decimal: { $type: "xsd:decimal", $value: "1.5" },
        double: { $type: "xsd:double", $value: 2 },
        long: 5n,
        date: { $type: "xsd:dateTime", $value: "2024-02-29T00:00:00" },
        span: { $type: "duration", $value: "PT1H" },
        char: { $type: "char", $value: 99 },
        null: null,
      }),
    );
    assert.deepEqual(await lossless.BagTypes({ kinds }), {
      BagTypesResult:
        "guid:Guid decimal:Decimal double:Double long:Int64 date:DateTime span:TimeSpan char:Char null:null",
    });
    assert.deepEqual(await lossless.EchoKinds({ kinds }), { EchoKindsResult: kinds });
  });

  await step("references that its schema declares stay as attributes", async () => {
    const grace = { Id: "i2", Name: "Grace", Boss: null };
    assert.deepEqual((await client.GetTeam()).GetTeamResult.Person, [
      { Id: "i1", Name: "Ada", Boss: grace },
      { Id: "i3", Name: "Alan", Boss: { Ref: "i2" } },
      { Ref: "i2" },
    ]);
  });

  await step("emoji and control characters", () => checkText(client, createClient({ endpoint: server.url })));

  await step("undeclared headers, both ways", async () => {
    const user = { name: "User", namespace: "urn:shop", children: ["Ada"] };
    const { body, soapHeaders } = await client.WhoAmI.withResponse({}, { soapHeaders: { $any: [user] } });
    assert.deepEqual([body, soapHeaders], [{ WhoAmIResult: "Ada" }, {
      $any: [{ name: "Quota", namespace: "urn:shop", children: ["99"] }],
    }]);
  });

  await step("faults", async () => {
    await assert.rejects(client.Find({ id: 4 }), missing);
    await assert.rejects(client.Fail(), { code: "InternalServiceFault", reason: "boom", status: 500 });
  });

  await step("a one-way call arrives", async () => {
    assert.equal(await client.Notify({ text: "hello" }), undefined);
    await server.expect(/notice hello/);
  });

  await step("SOAP 1.2 with WS-Addressing", async () => {
    // Mono's WSDL marks this binding as SOAP 1.1.
    const corrected = server.wsdl["service.wsdl"]
      .replace(/<wsdl:binding name="Soap12.*?<\/wsdl:binding>/s, (binding) => binding.replaceAll("<soap:", "<soap12:"));
    const { createClient, addressing } = await moduleOf({ ...server.wsdl, "service.wsdl": corrected });
    const client = createClient({
      endpoint: server.url12,
      port: "Soap12_IShop",
      strict: true,
      plugins: [addressing()],
    });
    const { body, soapHeaders } = await client.Add.withResponse({ a: 1, b: 2 });
    assert.deepEqual([body, soapHeaders.$any.map(({ name }) => name)], [{ AddResult: 3 }, ["Action", "RelatesTo"]]);
    await assert.rejects(client.Find({ id: 4 }), missing);
  });
});
