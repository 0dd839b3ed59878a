// Random values and messages, through a generated client and its handler.
import assert from "node:assert/strict";
import fc from "fast-check";
import { elements } from "../../fixtures/constructs.ts";
import { cuts, edits, mutate, settings, split } from "../support/fuzz.ts";
import { answering, bytesOf, moduleOf, through } from "../support/project.ts";
import { echoWsdl } from "../support/wsdl.ts";

const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom(..."<>&\"' \t\r\n]a", "]]>", "é", "😀", "\ufeff", "\u0085"),
    fc.string({ unit: "grapheme-ascii", maxLength: 1 }),
  ),
});
const { data } = fc.letrec((tie) => ({
  data: fc.record({
    s: text,
    n: fc.option(fc.integer()),
    d: fc.array(fc.double(), { minLength: 1, maxLength: 3 }),
    l: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    bytes: fc.uint8Array(),
    label: text,
    $items: fc.array(
      fc.oneof(
        { maxDepth: 2 },
        fc.record({ yes: fc.boolean() }, { noNullPrototype: true }),
        fc.record({ next: tie("data") }, { noNullPrototype: true }),
      ),
      { minLength: 1, maxLength: 3 },
    ),
  }, { requiredKeys: ["s", "n"], noNullPrototype: true }),
}));
const stub = await moduleOf(echoWsdl(
  `<sequence>${
    elements("s:string n:int! d:double* l:long? bytes:base64Binary?")
  }<choice minOccurs="0" maxOccurs="unbounded">${
    elements("yes:boolean next:t:Data")
  }</choice></sequence><attribute name="label" type="string"/>`,
));
const echo = stub.createHandler({ Op: (value) => value });

Deno.test("values round-trip, inline or as attachments", () =>
  fc.assert(
    fc.asyncProperty(data, fc.boolean(), async (value, xop) => {
      assert.deepEqual(
        await stub.createClient({ fetch: through(echo), strict: true, plugins: xop ? [stub.mtom()] : [] }).Op(value),
        value,
      );
    }),
    settings(0.1),
  ));

Deno.test("any split into chunks gives the same result or the same error", () =>
  fc.assert(
    fc.asyncProperty(data, edits, cuts, async (value, changes, sizes) => {
      let xml;
      await stub.createClient({
        fetch: through(async (request) => new Response(xml = await (await echo(request)).text())),
      }).Op(value);
      const bytes = bytesOf(mutate(xml, changes));
      const read = (body) =>
        stub.createClient({ fetch: answering(body) }).Op(value).catch((
          error,
        ) => (assert.ok(error instanceof stub.SoapError, error), error.name));
      assert.deepEqual(await read(ReadableStream.from(split(bytes, sizes))), await read(bytes));
    }),
    settings(0.1),
  ));
