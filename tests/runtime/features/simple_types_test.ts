import assert from "node:assert/strict";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { codecOf } from "../../support/codec.ts";
import { answering, moduleOf, through } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

Deno.test("a mapping to number refuses what a number cannot hold, and a dateTime with no offset is UTC", async () => {
  const { read } = await codecOf(sequence("l:long? t:dateTime?"), "", { map: { long: "number", dateTime: "Date" } });
  await assert.rejects(read("<l>9007199254740992</l>"), { name: "DecodeError", path: "l" });
  assert.deepEqual(await read("<t>1970-01-01T00:00:01.5</t>"), [{ t: new Date(1500) }, []]);
});

Deno.test("enumerations and fixed values compare as values", async () => {
  const cases = [
    ["dateTime", "2002-01-01T12:00:00-00:00", "2002-01-01T13:00:00.000+01:00", "2002-01-01T12:00:00"],
    ["dateTime", "2002-01-01T12:00:00.12340Z", "2002-01-01T12:00:00.1234Z", "2002-01-01T12:00:00.1235Z"],
    ["time", "12:00:00Z", "13:00:00+01:00", "12:00:01Z"],
    ["duration", "P1DT1H", "PT25H", "P25D"],
    ["decimal", "100000000000000000000.10", "+0100000000000000000000.1", "100000000000000000000.2"],
  ];
  for (const [base, listed, same, other] of cases) {
    const content = `<sequence>${
      elements("e:t:E?")
    }<element name="f" type="${base}" fixed="${listed}" minOccurs="0"/></sequence>`;
    const { read, write } = await codecOf(content, restriction("E", base, { enumeration: listed }), { validate: true });
    assert.deepEqual(await read(`<e>${same}</e><f>${same}</f>`), [{ e: same, f: same }, []]);
    assert.deepEqual(await read(`<e>${other}</e>`), [{ e: other }, ["e"]]);
    await write({ e: same, f: same });
    await assert.rejects(write({ f: other }), { name: "EncodeError", path: "f" });
  }
});

Deno.test("with map json, a result goes through JSON and comes back as an input, inline or as attachments", async () => {
  const stub = await moduleOf(
    echoWsdl(sequence("l:long u:positiveInteger b:base64Binary h:hexBinary v:anyType*")),
    { map: "json" },
  );
  assert.match(stub.files["types.ts"], /l: string;\s+u: string;\s+b: string;\s+h: string;/);
  const reply = envelope(
    '<OpResponse xmlns="urn:t"><l>9007199254740993</l><u>1</u><b>AQ\nI=</b><h>caFE</h>' +
      '<v xsi:type="xsd:unsignedLong">1</v></OpResponse>',
  );
  const value = { l: "9007199254740993", u: "1", b: "AQI=", h: "CAFE", v: ["1"] };
  const result = await stub.createClient({ fetch: answering(reply) }).Op(value);
  assert.deepEqual(JSON.parse(JSON.stringify(result)), value);
  for (const plugins of [[], [stub.mtom()]]) {
    const client = stub.createClient({ plugins, fetch: through(stub.createHandler({ Op: (input) => input })) });
    assert.deepEqual(await client.Op(value), value);
    await assert.rejects(client.Op({ ...value, b: "*" }), { name: "EncodeError", path: "b" });
  }
});
