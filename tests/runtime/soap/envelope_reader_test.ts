import assert from "node:assert/strict";
import { Archive, recordedChildren } from "../../../runtime/codec/archive.ts";
import { limitsOf } from "../../../runtime/limits.ts";
import { EnvelopeReader } from "../../../runtime/soap/envelope_reader.ts";
import { SOAP11, SOAP12 } from "../../../runtime/xml/names.ts";
import { feed, recorder } from "../../support/layers.ts";

function takenApart(content, ns = SOAP11) {
  const body = recorder();
  const warnings = [];
  const reader = new EnvelopeReader(body, new Archive(limitsOf()), (message) => warnings.push(message));
  feed(reader, `<s:Envelope xmlns:s="${ns}">${content}</s:Envelope>`);
  const namesIn = (element) => element && recordedChildren(element).map(({ tag }) => tag.local);
  return { body: body.events.join(""), header: namesIn(reader.header), fault: namesIn(reader.fault), warnings };
}

Deno.test("the Body's content is passed on, and the Header recorded, in both versions and either order", () => {
  const [header, body] = ["<s:Header><h>1</h><i/></s:Header>", "<s:Body><a><b>2</b></a><c>3</c></s:Body>"];
  const expected = { body: "<a><b>2</></><c>3</>", header: ["h", "i"], fault: undefined, warnings: [] };
  assert.deepEqual(takenApart(header + body), expected);
  assert.deepEqual(takenApart(body + header, SOAP12), expected);
});

Deno.test("a Fault is recorded, and neither it nor what follows is content", () => {
  const { body, fault } = takenApart("<s:Body><s:Fault><faultcode>x</faultcode></s:Fault>text<after/></s:Body>");
  assert.deepEqual([body, fault], ["", ["faultcode"]]);
});

Deno.test("only SOAP's own Fault, right in the Body, is one", () => {
  assert.equal(takenApart("<s:Body><Fault/></s:Body>").body, "<Fault></>");
  assert.equal(takenApart("<s:Body><a><s:Fault/></a></s:Body>").fault, undefined);
});

Deno.test("a section in another namespace is read, and an unknown one skipped, each with a warning", () => {
  const { body, warnings } = takenApart("<extra><s:Body/></extra><Body><a/></Body>");
  assert.deepEqual([body, warnings], ["<a></>", ["unknown element extra", `Body is in namespace "", not SOAP's`]]);
});

Deno.test("another root, and a second Header or Body, are refused", () => {
  assert.throws(() => takenApart("", "urn:x"), /expected Envelope, got \{urn:x\}Envelope/);
  assert.throws(() => takenApart("<s:Body/><s:Body/>"), /Body occurs twice/);
  assert.throws(() => takenApart("<s:Header/><s:Header/>"), /Header occurs twice/);
});
