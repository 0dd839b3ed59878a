// Usage: codec.mjs FOLDER [FILTER]. Times whole calls of the client in FOLDER, node-soap and JSON, in one process.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import process from "node:process";
import { around, dataOf, SHAPES } from "./data.mjs";
import { soap } from "./peer.mjs";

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

/** The median time of each function. They take turns, so that a busy moment of the machine falls on all alike. */
async function medians(runs, size) {
  const names = Object.keys(runs).filter((name) => name !== "peer" || size < 1e8);
  const times = names.map(() => []);
  for (let round = size < 1e7 ? -2 : 0; round < (size < 1e7 ? 8 : 3); round++) {
    for (const [i, name] of names.entries()) {
      for (const end = performance.now() + 100; performance.now() < end;) {
        const start = performance.now();
        await runs[name]();
        if (round >= 0) times[i].push(performance.now() - start);
      }
    }
  }
  return Object.fromEntries(names.map((name, i) => [name, times[i].sort((a, b) => a - b)[times[i].length >> 1]]));
}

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
  const read = await medians({
    ours: () => client[`Get${kind}`](),
    json: () => JSON.parse(json.toString()),
    peer: () => peer[`Get${kind}Async`]({}),
  }, size);
  reply = new TextEncoder().encode(around(`Put${kind}Response`).join(""));
  const write = await medians({
    ours: () => client[`Put${kind}`](value),
    json: () => Buffer.from(JSON.stringify(plain)),
    peer: () => peer[`Put${kind}Async`](theirs),
  }, size);
  console.log(JSON.stringify({ name, size, read, write }));
}
