import assert from "node:assert/strict";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { codecOf } from "../../support/codec.ts";

const FACETS = restriction("Code", "string", { pattern: ["[A-Z-[IO]]{2}\\d", "\\i\\c*\\.x$"], maxLength: "5" }) +
  restriction("Short", "t:Code", { length: "3" }) + restriction("Size", "string", { enumeration: "S" }) +
  restriction("Price", "decimal", { minExclusive: "0", maxInclusive: "99999999999999999999.5", fractionDigits: "2" }) +
  restriction("Day", "date", { minInclusive: "2020-01-01" }) + restriction("Blob", "base64Binary", { maxLength: "2" });
const FACETED = sequence("code:t:Code? short:t:Short? size:t:Size? price:t:Price? day:t:Day? blob:t:Blob?");

Deno.test("facets are checked with validate, and only then", async () => {
  const [checked, unchecked] = [await codecOf(FACETED, FACETS, { validate: true }), await codecOf(FACETED, FACETS)];
  await checked.write({
    code: "é.x$",
    short: "AB1",
    size: "S",
    price: "99999999999999999999.500",
    day: "2020-01-01",
    blob: Uint8Array.of(1, 2),
  });
  const wrong = [
    { code: "AI1" },
    { code: "AB12" },
    { code: "abcd.x$" },
    { short: "a.x$" },
    { short: "ab1" },
    { size: "M" },
    { price: "0" },
    { price: "0.001" },
    { price: "99999999999999999999.51" },
    { day: "2019-12-31" },
    { blob: Uint8Array.of(1, 2, 3) },
  ];
  for (const value of wrong) {
    await assert.rejects(checked.write(value), { name: "EncodeError", path: Object.keys(value)[0] });
    await unchecked.write(value);
  }
  assert.deepEqual(await checked.read("<code>no</code>"), [{ code: "no" }, ["code"]]);
});
