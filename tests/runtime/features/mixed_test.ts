import assert from "node:assert/strict";
import { codecOf } from "../../support/codec.ts";

Deno.test("mixed content that is no array is refused with the path of $items", async () => {
  const { write } = await codecOf(
    '<complexType name="Data" mixed="true"><sequence><element name="b" type="int" minOccurs="0"/></sequence></complexType>',
  );
  await assert.rejects(write({ $items: "text" }), { name: "EncodeError", path: "$items" });
});
