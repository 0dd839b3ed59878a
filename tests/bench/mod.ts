// Usage: deno task bench [SECTION] [LARGE_WSDL OPERATION]. Prints the tables of docs/performance.md.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { sequence } from "../../fixtures/constructs.ts";
import { makeKeys } from "../support/keys.ts";
import { cliArguments, folderOf, listen, output, PEERS, REFERENCE, ROOT, start } from "../support/project.ts";
import { schemaOf } from "../support/schemas.ts";
import { clientBundle } from "../support/size.ts";
import { echoWsdl } from "../support/wsdl.ts";
import { around, dataOf, recordXml, SHAPES } from "./data.mjs";
import { BENCH_WSDL } from "./service.ts";

const [only = "all", largeWsdl, largeOperation] = Deno.args;
const SERVICES = { "the reference service": REFERENCE, ...largeWsdl && { "the large service": resolve(largeWsdl) } };
const RUNTIMES = {
  Node: (args, heap?) => output("node", [...heap ? [`--max-old-space-size=${heap}`] : [], ...args], { cwd: PEERS }),
  Deno: (args, heap?) =>
    output(Deno.execPath(), [
      "run",
      "-A",
      "--no-config",
      "--node-modules-dir=manual",
      ...heap ? [`--v8-flags=--max-old-space-size=${heap}`] : [],
      ...args,
    ], { cwd: PEERS }),
};

const task = async (runtime, args, heap?) => JSON.parse(await RUNTIMES[runtime](["../bench/tasks.mjs", ...args], heap));
const figure = (value) => Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString("en");
const row = (...cells) =>
  console.log(`| ${cells.map((cell) => typeof cell === "number" ? figure(cell) : cell).join(" | ")} |`);
const head = (...cells) => (console.log(), row(...cells), row(...cells.map(() => "---")));
const sizeOf = (bytes) => bytes < 1e6 ? `${bytes / 1e3} kB` : `${bytes / 1e6} MB`;

async function median(count, measure) {
  const values = [];
  while (values.length < count) values.push(await measure());
  return values.sort((a, b) => a - b)[count >> 1];
}

const timed = (run) => async () => {
  const begin = performance.now();
  await run();
  return performance.now() - begin;
};

async function generated(wsdl, ...flags) {
  const folder = folderOf({ "package.json": '{ "type": "module" }', "service.wsdl": BENCH_WSDL });
  await output(Deno.execPath(), cliArguments([wsdl, "-o", ".", "--offline", ...flags], ["-A"]), { cwd: folder });
  return folder;
}

const shapes = await generated("service.wsdl", "--bundle");

const SECTIONS = {
  async codec() {
    head(
      "runtime",
      "shape",
      "size",
      "read, ms",
      "× JSON's time",
      "times faster than node-soap",
      "write, ms",
      "× JSON's time",
      "times faster than node-soap",
    );
    for (const [runtime, run] of Object.entries(RUNTIMES)) {
      for (
        const { name, size, read, write } of (await run(["../bench/codec.mjs", shapes], 8192)).trim().split("\n").map((
          line,
        ) => JSON.parse(line))
      ) {
        row(
          runtime,
          name,
          sizeOf(size),
          ...[read, write].flatMap(({ ours, json, peer }) => [ours, ours / json, peer ? peer / ours : "not run"]),
        );
      }
    }
  },

  async gsoap() {
    const cwd = folderOf();
    const sources = join(import.meta.dirname, "gsoap");
    await output("soapcpp2", ["-0", "-L", "-x", "-w", join(sources, "invoices.h")], { cwd });
    // The library's structures depend on the flags that it was built with.
    const flags = (await output("pkg-config", ["--cflags", "--libs", "gsoap++"])).match(/\S+/g);
    await output("g++", ["-O2", "-I.", "-o", "bench", join(sources, "main.cpp"), "soapC.cpp", ...flags], { cwd });
    const { item } = dataOf(SHAPES.invoices, 1e6).value;
    const records = item.map((record) => recordXml(SHAPES.invoices, record)).join("");
    writeFileSync(join(cwd, "invoices.xml"), `<InvoiceList xmlns="urn:t">${records}</InvoiceList>`);

    const runs = { gSOAP: [], Node: [], Deno: [] };
    for (let round = 0; round < 3; round++) {
      runs.gSOAP.push(JSON.parse(await output(join(cwd, "bench"), ["invoices.xml"], { cwd })));
      assert.equal(runs.gSOAP.at(-1).records, item.length);
      for (const [runtime, run] of Object.entries(RUNTIMES)) {
        const { read, write } = JSON.parse(await run(["../bench/codec.mjs", shapes, "^invoices 1000000$"]));
        runs[runtime].push({ read: read.ours, write: write.ours });
      }
    }
    head("1 MB of invoices", "read, ms", "write, ms");
    for (const [name, times] of Object.entries(runs)) {
      row(name, ...["read", "write"].map((key) => times.map((each) => each[key]).sort((a, b) => a - b)[1]));
    }
  },

  async start() {
    head("what", "runtime", "wsdl2ts, ms", "node-soap, ms", "times faster");
    for (const [name, wsdl] of Object.entries(SERVICES)) {
      const folder = await generated(wsdl, "--bundle");
      for (const runtime of Object.keys(RUNTIMES)) {
        const [ours, peer] = [
          await median(9, () => task(runtime, ["start", folder])),
          await median(9, () => task(runtime, ["startPeer", wsdl])),
        ];
        row(`import and \`createClient\`, ${name}`, runtime, ours, peer, peer / ours);
      }
    }
  },

  async size() {
    head("bundle", "types", "gzipped, kB");
    const cases = [
      ["the reference service", REFERENCE],
      ...largeWsdl
        ? [["the large service", resolve(largeWsdl)], [
          `its ${largeOperation} alone`,
          resolve(largeWsdl),
          "--operations",
          largeOperation,
        ]]
        : [],
    ];
    for (const [name, ...args] of cases) {
      const folder = await generated(...args);
      row(
        `\`createClient\`, ${name}`,
        readFileSync(join(folder, "types.ts"), "utf8").match(/^export/gm).length.toLocaleString("en"),
        (await clientBundle(folder)).gzipped / 1e3,
      );
    }
    row(
      "bundle.js of the reference service, with all plugins",
      "",
      gzipSync(readFileSync(join(await generated(REFERENCE, "--bundle"), "bundle.js")), { level: 9 }).length / 1e3,
    );
  },

  async stream() {
    head("1 GB under a 64 MB heap limit", "records", "seconds", "highest heap, MB");
    for (const runtime of Object.keys(RUNTIMES)) {
      const { records, ms, heap } = await task(runtime, ["stream", shapes], 64);
      row(runtime, records.toLocaleString("en"), ms / 1e3, heap / 1e6);
    }
  },

  async upload() {
    const folder = await generated("service.wsdl", "--bundle", "--with", "node");
    const file = join(folder, "upload.bin");
    writeFileSync(file, new Uint8Array(5e8).fill(7));
    await using server = listen(async ({ body }) => {
      let size = 0;
      for await (const chunk of body) size += chunk.length;
      assert.ok(size > 5e8);
      return new Response(around("PutBinaryResponse").join(""));
    });
    head("a Blob of 500 MB through `nodeFetch`", "seconds", "highest resident size, MB");
    for (const [runtime, run] of Object.entries(RUNTIMES)) {
      const { ms, resident } = JSON.parse(await run(["../bench/upload.mjs", folder, file, server.url]));
      row(runtime, ms / 1e3, resident / 1e6);
    }
  },

  async crowd() {
    const folder = await generated(join(ROOT, "fixtures/orders.wsdl"), "--bundle", "--server", "--with", "node,guards");
    const servers = {
      Node: ["node", "--expose-gc"],
      Deno: [Deno.execPath(), "run", "-A", "--no-config", "--v8-flags=--expose-gc"],
    };
    head("200 callers at once", "answered, none crossed", "hung up", "heap after each 10,000 calls, MB");
    for (const [runtime, command] of Object.entries(servers)) {
      const { answered, hungUp, heaps } = JSON.parse(await RUNTIMES.Node(["../bench/crowd.mjs", folder, ...command]));
      const counts = [answered, hungUp].map((count) => count.toLocaleString("en"));
      row(runtime, ...counts, heaps.map((heap) => (heap / 1e6).toFixed(1)).join(", "));
    }
  },

  async documents() {
    const invoices =
      '<element name="Invoices"><complexType><sequence><element name="item" type="t:Invoice" maxOccurs="unbounded"/></sequence></complexType></element>';
    const types = BENCH_WSDL.match(/<complexType name="(Line|Invoice)">.*?<\/complexType>/g).join("");
    const schema = join(folderOf({ "invoices.xsd": schemaOf(types + invoices) }), "invoices.xsd");
    const folder = await generated(schema, "--bundle", "--with", "xmldsig");
    writeFileSync(join(folder, "keys.json"), JSON.stringify(makeKeys()));
    const measure = async (runtime, name, heap?) =>
      JSON.parse(await RUNTIMES[runtime](["../bench/documents.mjs", folder, name], heap));
    const cells = (...pairs) => pairs.flatMap(({ ours, peer }) => [ours, peer ? peer / ours : "not run"]);

    head("1 MB of invoices", "`readXml`, ms", "times faster", "`writeXml`, ms", "times faster");
    for (const runtime of Object.keys(RUNTIMES)) {
      row(runtime, ...cells(...Object.values(await measure(runtime, "codec"))));
    }
    head("`streamXml`, 1 GB under a 64 MB heap limit", "records", "seconds", "highest heap, MB");
    for (const runtime of Object.keys(RUNTIMES)) {
      const { records, ms, heap } = await measure(runtime, "stream", 64);
      row(runtime, records.toLocaleString("en"), ms / 1e3, heap / 1e6);
    }
    head("size, on Node", "`signXml`, ms", "times faster", "`verifyXml`, ms", "times faster");
    for (const { size, sign, verify } of await measure("Node", "signatures")) row(sizeOf(size), ...cells(sign, verify));
  },

  async encryption() {
    const folder = await generated("service.wsdl", "--bundle", "--with", "xmlenc");
    const [bundle, keys] = [join(folder, "xmlenc.bundle.js"), join(folder, "keys.json")];
    writeFileSync(keys, JSON.stringify(makeKeys()));
    head("size, on Node", "`encryptXml`, ms", "times faster", "`decryptXml`, ms", "times faster");
    for (
      const { size, encrypt, decrypt } of JSON.parse(await RUNTIMES.Node(["../bench/encryption.mjs", bundle, keys]))
    ) {
      row(sizeOf(size), ...[encrypt, decrypt].flatMap(({ ours, peer }) => [ours, peer / ours]));
    }
  },

  async generator() {
    head("generating", "wsdl2ts, ms", "wsdl-tsclient, ms", "times faster");
    for (const [name, wsdl] of Object.entries(SERVICES)) {
      const ours = await median(5, timed(() => generated(wsdl)));
      const peer = await median(
        5,
        timed(() => output(join(PEERS, "node_modules/.bin/wsdl-tsclient"), [wsdl, "-o", folderOf(), "--quiet"])),
      );
      row(name, ours, peer, peer / ours);
    }
    const text = readFileSync(REFERENCE, "utf8");
    const cwd = folderOf({ "a.wsdl": text });
    await using watch = start(Deno.execPath(), cliArguments(["--watch"]), { cwd });
    await watch.expect(/Watching/);
    let saves = 0;
    const save = timed(
      () => (writeFileSync(join(cwd, "a.wsdl"), text.replace('"price"', `"price${saves++}"`)),
        watch.expect(/Generated/)),
    );
    row(
      "watch, from save to new output",
      await median(21, () => new Promise((resolve) => setTimeout(resolve, 100)).then(save)),
      "",
      "",
    );
  },

  async scaling() {
    head("ten times the input", "from", "× time", "× added memory");
    for (
      const [kind, size] of Object.entries({
        "invoices": 1e7,
        "one text node": 1e7,
        "one CDATA section": 1e7,
        "1-byte chunks": 1e5,
      })
    ) {
      const runs = [size, 10 * size].map((each) => (key) =>
        median(3, async () => (await task("Node", ["scale", shapes, kind, `${each}`]))[key])
      );
      row(
        `reading ${kind}`,
        sizeOf(size),
        await runs[1]("ms") / await runs[0]("ms"),
        await runs[1]("memory") / await runs[0]("memory"),
      );
    }
    const script =
      'const { generate } = await import("./mod.ts"); await generate({ wsdl: Deno.args[1] }); const [start, { rss }] = [performance.now(), process.memoryUsage()];' +
      "await generate({ wsdl: Deno.args[0] }); console.log(JSON.stringify([performance.now() - start, process.resourceUsage().maxRSS * 1024 - rss]))";
    const [small, large] = await Array.fromAsync([2000, 20_000], async (count) => {
      const types = Array.from(
        { length: count },
        (_, i) =>
          `<complexType name="T${i}">${
            sequence(`a:int b:string? c:decimal* next:t:T${(i + 1) % count}?`)
          }</complexType>`,
      );
      const wsdl = join(folderOf({ "a.wsdl": echoWsdl(sequence("first:t:T0"), types.join("\n")) }), "a.wsdl");
      return JSON.parse(await output(Deno.execPath(), ["eval", script, wsdl, REFERENCE]));
    });
    row("generating", "2,000 types", large[0] / small[0], large[1] / small[1]);
  },
};

for (const [name, section] of Object.entries(SECTIONS)) if (only === "all" || only === name) await section();
