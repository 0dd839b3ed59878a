import assert from "node:assert/strict";
import { signXml, verifyXml } from "../../../../runtime/mod.ts";
import { makeKeys } from "../../../support/keys.ts";

const keys = makeKeys("signer", { curve: "P-256" });
const S = '<s Id="1"/>';
const T = '<s Id="2"/>';

// Each `|` is where a Signature goes. Each `s` is signed, or else the whole document.
const PLACES = {
  "first, before any text": ["first", "<a>|1<b/></a>"],
  "after a child, before a deeper element": [{ after: "b" }, "<a><c><b/></c><b/>|<b/></a>"],
  "after a deeper element": [{ after: "b" }, "<a><c><b/>|</c></a>"],
  "after the signed element, by its name": [{ after: "s" }, `<a>${S}|<b/></a>`],
  "after each item's later sibling": [{ after: "b" }, `<a><b/>${S} <c/><b/>|${T}<b/>|</a>`],
  "after an element elsewhere": [{ after: "b" }, `<a><c><b/>|</c>${S}</a>`],
  "inside an empty holder, before a full one": [{ inside: "b" }, "<a><b>1</b><b> |</b></a>"],
  "inside the item's own holder": [{ inside: "b" }, '<a><b></b><s Id="1"><b>|</b></s></a>'],
  "inside the holders in turn": [{ inside: "b" }, `<a>${S}${T}<b>|</b><b>|</b><b></b></a>`],
  "last in the first full holder": [{ inside: "b" }, "<a><b><c/>|</b><b>2</b></a>"],
  "last in the holder around each item": [{ inside: "b" }, `<a><b>${S}<c/>|</b><b>${T}|</b></a>`],
  "last in a full holder elsewhere": [{ inside: "b" }, `<a>${S}${T}<b>1||</b></a>`],
};
for (const [name, [place, expected]] of Object.entries(PLACES)) {
  Deno.test(`a Signature goes ${name}`, async () => {
    const element = expected.includes("<s ") ? "s" : undefined;
    const signed = await signXml(expected.replaceAll("|", ""), { ...keys, element, place });
    assert.equal(signed.replace(/<Signature .*?<\/Signature>/g, "|"), expected);
    assert.ok(await verifyXml(signed, { ...keys, id: element && "1" }));
  });
}

Deno.test("an item does not take the next item's neighbor", async () => {
  await assert.rejects(
    signXml(`<a>${S}${T}<b/></a>`, { ...keys, element: "s", place: { after: "b" } }),
    /The s has no b within it or beside it/,
  );
});

Deno.test("a part of an earlier Signature is no place for the next", async () => {
  const signed = await signXml(`<a>${S}</a>`, { ...keys, element: "s", place: "after" });
  await assert.rejects(signXml(signed, { ...keys, element: "s", place: { inside: "KeyInfo" } }), /no KeyInfo to hold/);
  await assert.rejects(signXml(signed, { ...keys, element: "s", place: { after: "KeyInfo" } }), /has no KeyInfo/);
});

Deno.test("a place of no known form is refused", async () => {
  for (const place of ["last", null, {}, { after: 1 }, { inside: "a", after: "a" }]) {
    await assert.rejects(signXml("<a/>", { ...keys, place }), /`place` must be/);
  }
});
