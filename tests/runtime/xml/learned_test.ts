// What a client has learned from earlier replies must change nothing but its speed.
import assert from "node:assert/strict";
import fc from "fast-check";
import { loadService } from "../../../mod.ts";
import { keepLearned, takeLearned } from "../../../runtime/xml/learned.ts";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { IGNORE } from "../../../runtime/xml/events.ts";
import { limitsOf } from "../../../runtime/limits.ts";
import { LIST_END, LIST_START, ORDER_XML } from "../../support/orders.ts";
import { ROOT } from "../../support/project.ts";
import { settings } from "../../support/fuzz.ts";

const CHANGES = [
  ["<id>", '<id xmlns="urn:other">'],
  ["<id>", '<id u:a="1">'],
  ["<id>", '<id xmlns:c="urn:\x01">'],
  ["<id>", '<id xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true">'],
  ["<order>", '<order xsi:type="Nothing">'],
  ["<order>", '<order note="a &amp; b">'],
  ["<order>", "\n  <order>"],
  ["<customer>", "<a><b><c><d/></c></b></a><customer>"],
  ["<customer>Ada", "<customer>A&#1;<b>d</b>a"],
  ["<total>9.50</total>", ""],
  ["9.50", "nine"],
  ["</order>", "</order >"],
  [/$/, "<!-- end -->trailing"],
  [/^.*$/s, "$&$&"],
];
const MANNERS = [{}, { strict: true }, { heard: true }, { heard: true }, { limits: { depth: 7 } }];

/** Tables of their own, of which nothing has been learned. */
const freshService = () => loadService({ wsdl: `${ROOT}/fixtures/orders.wsdl` });

async function outcome(service, { xml, cut, manner: { heard, ...options } }) {
  const warnings = [];
  const bytes = new TextEncoder().encode(xml);
  const fetch = () => new Response(ReadableStream.from([bytes.subarray(0, cut), bytes.subarray(cut)]));
  const onWarning = heard && (({ message }) => warnings.push(message));
  return [await service.createClient({ ...options, fetch, onWarning }).ListOrders().catch(String), warnings];
}

Deno.test("a reply reads the same after any others, and beside them, as it does first", async () => {
  const used = await freshService();
  const listOf = (count) => LIST_START + `<order>${ORDER_XML}</order>`.repeat(count) + LIST_END;
  const xml = fc.tuple(fc.nat(12), fc.array(fc.constantFrom(...CHANGES), { maxLength: 2 }))
    .map(([count, changes]) => changes.reduce((text, change) => text.replace(...change), listOf(count)));
  const call = fc.record({ xml, cut: fc.nat(1500), manner: fc.constantFrom(...MANNERS) });
  const property = fc.asyncProperty(fc.array(call, { minLength: 4, maxLength: 4 }), async (calls) => {
    const outcomes = await Promise.all(calls.map((call) => outcome(used, call)));
    for (const [i, call] of calls.entries()) assert.deepEqual(outcomes[i], await outcome(await freshService(), call));
  });
  await fc.assert(property, settings(1 / 30));
});

function placesOf(xml) {
  const reader = new XmlReader(IGNORE, limitsOf());
  reader.write(xml, true);
  return reader.document;
}

Deno.test("places hold no data, and are not kept where they would", () => {
  const kind = {};
  keepLearned(kind, "", placesOf(`<r>${'<a card="secret">secret</a>'.repeat(20)}</r>`));
  const kept = Deno.inspect(takeLearned(kind, ""), { depth: 20 });
  assert.ok(kept.includes("card") && !kept.includes("secret"));
  assert.equal(takeLearned(kind, ""), undefined);
  keepLearned(kind, "", placesOf('<r xmlns:c="urn:cards" c:type="secret"/>'));
  assert.equal(takeLearned(kind, ""), undefined);
});

Deno.test("what is kept is bounded", () => {
  const kinds = Array.from({ length: 20 }, () => ({}));
  const wide = `<r>${Array.from({ length: 1000 }, (_, i) => `<a${i}/>`).join("")}</r>`;
  for (const kind of kinds) keepLearned(kind, "", placesOf(wide));
  const left = kinds.filter((kind) => takeLearned(kind, "")).length;
  assert.ok(left > 0 && left <= 8, `${left} documents`);
});

Deno.test("a place that was learned without indentation learns one that comes later", () => {
  const reader = new XmlReader(IGNORE, limitsOf());
  reader.write(`<list>${"<a>1</a>".repeat(100)}${"\n  <a>1</a>".repeat(100)}</list>`, true);
  assert.equal(reader.document.firstChild.firstChild.start.indent, "\n  ");
});
