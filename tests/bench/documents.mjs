// Usage: documents.mjs FOLDER TASK. Times the documents of the schema in FOLDER against fast-xml-parser and xml-crypto.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import process from "node:process";
import { dataOf, recordXml, SHAPES } from "./data.mjs";
import { medians } from "./timing.mjs";

const require = createRequire(new URL("../peers/", import.meta.url));
const [folder, task] = process.argv.slice(2);
const { readXml, streamXml, writeXml } = await import(`file://${folder}/bundle.js`);
const [START, END] = ['<Invoices xmlns="urn:t">', "</Invoices>"];
const recordsOf = ({ item }) => item.map((record) => recordXml(SHAPES.invoices, record)).join("");

const TASKS = {
  async codec() {
    const { XMLBuilder, XMLParser } = require("fast-xml-parser");
    const [parser, builder] = [new XMLParser({ ignoreAttributes: false }), new XMLBuilder({ ignoreAttributes: false })];
    const { value } = dataOf(SHAPES.invoices, 1e6);
    const xml = Buffer.from(START + recordsOf(value) + END).toString();
    const theirs = parser.parse(xml);
    assert.deepEqual(readXml("Invoices", xml), value);
    assert.deepEqual([writeXml("Invoices", value), builder.build(theirs)], [xml, xml]);
    return {
      read: await medians({ ours: () => readXml("Invoices", xml), peer: () => parser.parse(xml) }),
      write: await medians({
        ours: () => Buffer.from(writeXml("Invoices", value)),
        peer: () => Buffer.from(builder.build(theirs)),
      }),
    };
  },

  async stream() {
    const chunk = Buffer.from(recordsOf(dataOf(SHAPES.invoices, 6e4).value));
    function* pieces() {
      yield Buffer.from(START);
      for (let size = 0; size < 1e9; size += chunk.length) yield chunk;
      yield Buffer.from(END);
    }
    let [records, heap] = [0, 0];
    const start = performance.now();
    for await (const _ of streamXml("Invoices", ReadableStream.from(pieces()), ["item"])) {
      if (records++ % 10_000 === 0) heap = Math.max(heap, process.memoryUsage().heapUsed);
    }
    return { records, heap, ms: performance.now() - start };
  },

  async signatures() {
    const { signXml, verifyXml } = await import(`file://${folder}/xmldsig.bundle.js`);
    const [{ SignedXml }, { DOMParser }] = [require("xml-crypto"), require("@xmldom/xmldom")];
    const keys = JSON.parse(readFileSync(`${folder}/keys.json`, "utf8"));
    const exclusive = "http://www.w3.org/2001/10/xml-exc-c14n#";
    function signByPeer(xml) {
      const signatureAlgorithm = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
      const peer = new SignedXml({
        privateKey: keys.privateKey,
        canonicalizationAlgorithm: exclusive,
        signatureAlgorithm,
      });
      const transforms = ["http://www.w3.org/2000/09/xmldsig#enveloped-signature", exclusive];
      peer.addReference({
        xpath: "/*",
        isEmptyUri: true,
        transforms,
        digestAlgorithm: "http://www.w3.org/2001/04/xmlenc#sha256",
      });
      peer.computeSignature(xml);
      return peer.getSignedXml();
    }
    function verifyByPeer(xml) {
      const peer = new SignedXml({ publicCert: keys.certificate });
      peer.loadSignature(new DOMParser().parseFromString(xml, "text/xml").documentElement.lastChild);
      assert.ok(peer.checkSignature(xml));
    }
    const rows = [];
    for (const size of [1e4, 1e5, 1e6, 1e7]) {
      const xml = START + recordsOf(dataOf(SHAPES.invoices, size).value) + END;
      const signByUs = () => signXml(xml, { ...keys, canonicalization: "exclusive" });
      const signed = await signByUs();
      const isSmall = size < 1e7;
      rows.push({
        size,
        sign: await medians({ ours: signByUs, ...isSmall && { peer: () => signByPeer(xml) } }, 3),
        verify: await medians({
          ours: () => verifyXml(signed, keys),
          ...isSmall && { peer: () => verifyByPeer(signed) },
        }, 3),
      });
    }
    return rows;
  },
};
console.log(JSON.stringify(await TASKS[task]()));
