// Usage: codec.mjs FOLDER [FILTER]. Times whole calls of the client in FOLDER, node-soap and JSON, in one process.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import process from "node:process";
import { around, dataOf, SHAPES } from "./data.mjs";
import { soap } from "./peer.mjs";
import { medians } from "./timing.mjs";

const [folder, filter = ""] = process.argv.slice(2);
const { createClient } = await import(`file://${folder}/bundle.js`);
const headers = { "content-type": "text/xml; charset=utf-8" };

// Each peer gets the reply as bytes and must turn its request into bytes.
let reply;
const client = createClient({
  fetch(_, { body }) {
    Buffer.from(body);
    return new Response(reply, { headers });
  },
});
const httpClient = {
  request(_url, body, done) {
    Buffer.from(body);
    queueMicrotask(() => done(null, { status: 200, headers }, Buffer.from(reply.buffer, 0, reply.length).toString()));
    return { headers: {} };
  },
};
const peer = await soap.createClientAsync(`${folder}/service.wsdl`, { httpClient });

/** Large sizes get fewer rounds, and the largest is too much for node-soap. */
const timesOf = ({ peer, ...runs }, size) => medians({ ...runs, ...size < 1e8 && { peer } }, size < 1e7 ? 8 : 3);

const cases = [
  ...Object.keys(SHAPES).map((name) => [name, 1e6]),
  ...[1e3, 1e5, 1e7, 1e8].map((size) => ["invoices", size]),
];
for (const [name, size] of cases.filter((each) => each.join(" ").match(filter))) {
  const { kind } = SHAPES[name];
  const { value, bytes } = dataOf(SHAPES[name], size);
  const plain = kind === "Binary" ? { item: value.item.map((item) => Buffer.from(item).toString("base64")) } : value;
  const theirs = kind === "Attributes" ? { item: value.item.map((attributes) => ({ attributes })) } : plain;
  const json = Buffer.from(JSON.stringify(plain));

  reply = bytes;
  if (size < 1e7) assert.deepEqual(await client[`Get${kind}`](), value);
  const read = await timesOf({
    ours: () => client[`Get${kind}`](),
    json: () => JSON.parse(json.toString()),
    peer: () => peer[`Get${kind}Async`]({}),
  }, size);
  reply = new TextEncoder().encode(around(`Put${kind}Response`).join(""));
  const write = await timesOf({
    ours: () => client[`Put${kind}`](value),
    json: () => Buffer.from(JSON.stringify(plain)),
    peer: () => peer[`Put${kind}Async`](theirs),
  }, size);
  console.log(JSON.stringify({ name, size, read, write }));
}
