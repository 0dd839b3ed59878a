// Random ways to wrap, move, copy, re-encode and surround the parts of a signed document.
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { descendants, parseTree } from "./xml.ts";

const LURES = ["<![CDATA[<!--]]>", "<?p <!-- ?>", "<!-- ]]> -->", "\n", "<?xml version='1.0'?>", "Notice: "];
const withoutIds = (xml: string) => xml.replace(/ (\w+:)?Id="[^"]*"/g, "");

/** Each gets the document, a part of it, a forged copy of that, a way to put text somewhere, and a number. */
const STEPS = {
  wrap: ({ replace, part }) => replace(`<wrapper>${part}</wrapper>`),
  move: ({ replace, part, put }) => put(replace(""), part),
  remove: ({ replace }) => replace(""),
  copy: ({ xml, part, put }) => put(xml, part),
  copyForged: ({ xml, forged, put }) => put(xml, forged),
  forge: ({ replace, forged }) => replace(forged),
  forgeBefore: ({ replace, part, forged }) => replace(withoutIds(forged) + part),
  forgeAfter: ({ replace, part, forged }) => replace(part + withoutIds(forged)),
  hideGenuine: ({ replace, part, forged, put }) => put(replace(withoutIds(forged)), `<aside>${part}</aside>`),
  nestGenuine: ({ replace, part, forged }) => replace(withoutIds(forged).replace(/<\/[^<]*$/, (end) => part + end)),
  lure: ({ xml, put, pick }) => put(xml, LURES[pick % LURES.length]),
  splitText: ({ replace, part }) => replace(part.replace(/>([^<])([^<])/, ">$1<!-- -->$2")),
  reference: ({ replace, part }) => replace(part.replace(/>([^<&])/, (_, first) => `>&#${first.codePointAt(0)};`)),
  surround: ({ xml, forgedWhole, pick }) =>
    [
      forgedWhole + xml,
      xml + forgedWhole,
      `<x>${LURES[pick % 3]}${forgedWhole}${xml}</x>`,
      `<!--${forgedWhole}-->${xml}`,
    ][pick % 4],
};

export const tamperings = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(999), fc.nat(999)), {
  maxLength: 3,
});

/** Ways to turn text into bytes, each with the charset that a Content-Type may name for it. */
export const encodings = fc.constantFrom(
  (xml) => [Buffer.from(xml), "utf-8"],
  (xml) => [Buffer.from(`\ufeff${xml}`), "iso-8859-1"],
  (xml) => [Buffer.from(`\ufeff${xml}`, "utf16le"), "utf-16"],
  (xml) => [Buffer.from(xml, "latin1"), "iso-8859-1"],
  (xml) => [Buffer.from(xml), "iso-8859-1"],
);

/** The document after some `tamperings`. `forge` changes the values in any part of it. */
export function tamper(genuine: string, steps, forge: (xml: string) => string): string {
  return steps.reduce((xml, [name, pick, place]) => {
    let nodes;
    try {
      nodes = descendants(parseTree(xml));
    } catch {
      return xml;
    }
    // Most elements are a Signature's own, and little is to be learned from those.
    const outer = nodes.filter(({ ns, local }) => !ns.includes("xmldsig") || local === "Signature");
    const { start, end } = outer[pick % outer.length];
    const part = xml.slice(start, end);
    const put = (text, more) => {
      const places = [...text.matchAll(/<(?![!?])|$/g)].map(({ index }) => index)
        .filter((at) => !/^<\/?(\w+:)?(Transform|Digest|Refer|Canon|SignatureM|X509)/.test(text.slice(at, at + 20)));
      const at = places[place % places.length];
      return text.slice(0, at) + more + text.slice(at);
    };
    const replace = (text) => xml.slice(0, start) + text + xml.slice(end);
    return STEPS[name]({
      xml,
      part,
      forged: forge(part),
      forgedWhole: withoutIds(forge(xml)),
      replace,
      put,
      pick: place,
    });
  }, genuine);
}
