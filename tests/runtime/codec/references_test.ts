import assert from "node:assert/strict";
import { References } from "../../../runtime/codec/references.ts";
import { releaseArchive } from "../../../runtime/codec/streaming.ts";
import { attributes, encoded, string } from "../../../runtime/mod.ts";
import { limitsOf } from "../../../runtime/limits.ts";
import { XmlReader } from "../../../runtime/xml/reader.ts";
import { decoderFor, feed, struct, withinRoot } from "../../support/layers.ts";

const node = { fields: () => [{ name: "name", type: string }, { name: "next", type: node, optional: true }] };
const list = struct({ item: { type: node, repeated: true } });

function resolved(content, options = { encoding: encoded }, shape = list) {
  const { decoder, archive, warnings } = decoderFor(shape, options);
  const references = new References(decoder, archive);
  feed(withinRoot(references), `<r xmlns:enc="http://schemas.xmlsoap.org/soap/encoding/">${content}</r>`);
  references.resume();
  return [decoder.complete().item, warnings];
}

Deno.test("a reference gives what it leads to, before or after it, and through other references", () => {
  const target = '<item id="a" enc:root="0"><name>A</name></item>';
  const A = { name: "A" };
  assert.deepEqual(resolved(`${target}<item href="#a"/>`), [[A, A], []]);
  assert.deepEqual(resolved(`<item href="#b"/><item id="b" href="#a"/>${target}`), [[A, A, A], []]);
  assert.deepEqual(resolved(`<item><name>B</name><next href="#a"/></item>${target}`)[0], [{ name: "B", next: A }, A]);
});

Deno.test("many references keep their order", () => {
  const names = Array.from({ length: 50 }, (_, i) => `n${i}`);
  const referrers = names.map((name) => `<item href="#${name}"/>`).join("\n");
  const targets = names.map((name) => `<multiRef id="${name}">\n<name>${name}</name>\n</multiRef>`).reverse().join("");
  assert.deepEqual(resolved(referrers + targets)[0], names.map((name) => ({ name })));
});

Deno.test("a reference must lead to one element, and not back to itself", () => {
  assert.throws(() => resolved('<item href="#a"/>'), /#a leads nowhere/);
  assert.throws(() => resolved('<item href="#a"/><item id="a"/><item id="a"/>'), /more than one element/);
  assert.throws(() => resolved('<item id="a"><name/><next href="#a"/></item>'), /#a is circular/);
});

Deno.test("what references bring in beyond the message's own size is bounded", () => {
  const content = `<item id="a"><name>${"x".repeat(1000)}</name></item>${'<item href="#a"/>'.repeat(10)}`;
  assert.equal(resolved(content, { encoding: encoded, limits: { expansion: 10_000 } })[0].length, 11);
  assert.throws(() => resolved(content, { encoding: encoded, limits: { expansion: 5000 } }), /limits\.expansion/);
});

Deno.test("an id is bounded as a name is", () => {
  const long = "x".repeat(2049);
  for (const content of [`<item id="${long}"/>`, `<item href="#${long}"/>`]) {
    assert.throws(() => resolved(content), /limits\.nameLength/);
  }
});

Deno.test("in literal XML a reference is a departure, and a declared href is data", () => {
  const [items, warnings] = resolved('<item id="a"><name>A</name></item><item href="#a"/>', {});
  assert.deepEqual([items, warnings.at(-1)], [[{ name: "A" }, { name: "A" }], "item[1]: is a reference to #a"]);
  const anchor = struct({}, { uses: [attributes], attributes: () => [{ name: "href", type: string }] });
  assert.deepEqual(resolved('<item href="#a"/>', {}, struct({ item: anchor })), [{ href: "#a" }, []]);
});

function streaming() {
  const shape = struct({ list });
  const { decoder, archive } = decoderFor(shape, { streamed: "list.item", limits: { recordBytes: 1600 } });
  const references = new References(decoder, archive);
  return { decoder, archive, references, reader: new XmlReader(withinRoot(references), limitsOf()) };
}

Deno.test("a stream does not keep its records for an element with an id that stands around them", () => {
  const { archive, reader } = streaming();
  reader.write(`<r><list id="all">${'<item><name>A<a href="#elsewhere"/></name></item>'.repeat(9)}`);
  assert.equal(archive.current.children.length, 9);
  releaseArchive(archive, 1600);
  reader.write("<item><name>B</name></item>");
  assert.deepEqual([archive.current, archive.byId.size, archive.awaited.size], [undefined, 0, 0]);
});

Deno.test("a stream forgets no element while a reference waits, and does so again afterwards", () => {
  const { decoder, archive, references, reader } = streaming();
  reader.write('<r><list><item id="a"><name>A</name></item><item href="#b"/><item href="#a"/><item id="b">');
  releaseArchive(archive, 1600);
  reader.write(`<name>${"B".repeat(200)}</name></item></list></r>`);
  references.resume();
  assert.equal(decoder.stream.records.map(({ name }) => name[0]).join(""), "ABAB");
  archive.credit = 1600;
  releaseArchive(archive, 1600);
  assert.equal(archive.byId.size, 0);
});
