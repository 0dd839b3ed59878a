// Usage: tasks.mjs TASK ARGUMENT... One measurement in a process of its own, printed as JSON.
import process from "node:process";

const [task, ...args] = process.argv.slice(2);
const load = (folder) => import(`file://${folder}/bundle.js`);

async function elapsed(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/** A response whose body is `head`, `count` times `piece`, and `tail`, made as it is read. */
function generated([head, tail], piece, count) {
  const bytes = new TextEncoder().encode(piece);
  return new Response(ReadableStream.from((function* () {
    yield new TextEncoder().encode(head);
    for (let i = 0; i < count; i++) yield bytes;
    yield new TextEncoder().encode(tail);
  })()));
}

const TASKS = {
  start: (folder) => elapsed(async () => (await load(folder)).createClient()),
  startPeer: (wsdl) => elapsed(async () => (await import("./peer.mjs")).soap.createClientAsync(wsdl)),

  /** Streams 1 GB of invoices. */
  async stream(folder) {
    const { around, recordXml, SHAPES: { invoices } } = await import("./data.mjs");
    const piece = Array.from({ length: 100 }, (_, i) => recordXml(invoices, invoices.record(i))).join("");
    const client = (await load(folder)).createClient({
      fetch: () => generated(around("GetInvoiceResponse"), piece, 1e9 / piece.length),
    });
    let records = 0;
    let heap = 0;
    const ms = await elapsed(async () => {
      for await (const _ of client.GetInvoice.stream({}, ["item"])) {
        if (++records % 10_000 === 0) heap = Math.max(heap, process.memoryUsage().heapUsed);
      }
    });
    return { records, ms, heap };
  },

  /** Time and added memory for a reply of `size` bytes of one kind. */
  async scale(folder, kind, size) {
    const { around, recordXml, SHAPES: { invoices } } = await import("./data.mjs");
    const [head, tail] = around("GetTextResponse");
    const record = recordXml(invoices, invoices.record(7));
    const replies = {
      "invoices": (size) => generated(around("GetInvoiceResponse"), record.repeat(100), size / record.length / 100),
      "one text node": (size) => generated([`${head}<item>`, `</item>${tail}`], "x".repeat(50_000), size / 50_000),
      "one CDATA section": (size) =>
        generated([`${head}<item><![CDATA[`, `]]></item>${tail}`], "x".repeat(50_000), size / 50_000),
      "1-byte chunks": (size) => generated([`${head}<item><![CDATA[`, `]]></item>${tail}`], "x", size),
    };
    const { createClient } = await load(folder);
    const read = (size) =>
      createClient({ fetch: () => replies[kind](size) })[kind === "invoices" ? "GetInvoice" : "GetText"]();
    await read(50_000);
    const before = process.memoryUsage().rss;
    const ms = await elapsed(() => read(+size));
    return { ms, memory: process.resourceUsage().maxRSS * 1024 - before };
  },
};

console.log(JSON.stringify(await TASKS[task](...args)));
