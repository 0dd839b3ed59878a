import assert from "node:assert/strict";
import { parseXml } from "../../../codegen/load/xml.ts";

Deno.test("a document that is cut off within its last end tag is refused", () => {
  assert.throws(() => parseXml({ file: "a.xsd", url: "a", text: "<a><b/></a" }, 99), /cut off; save or download/);
});

Deno.test("a tag that an open quote leaves unclosed is refused, though the other tags match", () => {
  assert.throws(() => parseXml({ file: "a.xsd", url: "a", text: "<a><!DOCTYPE a'--></a>" }, 99), /correct the XML/);
});
