// What a Worker with NetSuite's client costs before its first answer, with and without --subtypes. Linux only.
// Usage: deno run -A tests/bench/first_request.ts netsuite.wsdl
import assert from "node:assert/strict";
import { globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { generate, writeOutput } from "../../mod.ts";
import { folderOf, freePort } from "../support/project.ts";
import { binaryOf, reachable } from "../support/workerd.ts";
import { envelope } from "../support/wsdl.ts";

const RUNS = 15;
const OPERATIONS = ["get", "search", "add"];
const SUBTYPES = ["Customer", "SalesOrder", "CustomerSearchBasic", "RecordRef", "StringCustomFieldRef"];

const namespaceOf = (name, area) => `"urn:${name}_2017_2.${area}.webservices.netsuite.com"`;
const REPLY = envelope(
  `<getResponse xmlns=${namespaceOf("messages", "platform")}><readResponse>` +
    `<status xmlns=${namespaceOf("core", "platform")} isSuccess="true"/>` +
    `<record xmlns:r=${
      namespaceOf("relationships", "lists")
    } xsi:type="r:Customer"><r:entityId>E1</r:entityId></record>` +
    "</readResponse></getResponse>",
);
const WORKER = `import { createClient } from "./bundle.js";
const reply = () => new Response(${JSON.stringify(REPLY)}, { headers: { "content-type": "text/xml" } });
export default {
  async fetch(request) {
    if (request.method === "OPTIONS") return new Response();
    const { readResponse } = await createClient({ fetch: reply }).get({ baseRef: { $type: "RecordRef", internalId: "1" } });
    return new Response(readResponse.record.entityId);
  },
};`;

/** The CPU time that a process has used, in milliseconds. */
function cpuMsOf(pid) {
  const threads = globSync(`/proc/${pid}/task/*/schedstat`);
  return threads.reduce((sum, path) => sum + parseInt(readFileSync(path, "utf8")), 0) / 1e6;
}

/** The CPU time of starting workerd, and of its first call. */
async function measure(folder) {
  const address = `127.0.0.1:${freePort()}`;
  const modules = ["main.js", "bundle.js"].map((name) => `(name = "${name}", esModule = embed "${name}")`);
  writeFileSync(
    join(folder, "config.capnp"),
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (modules = [${modules}], compatibilityDate = "2025-01-01")),
        (name = "internet", network = (allow = ["local"])),
      ],
      sockets = [(name = "http", address = "${address}", http = (), service = "main")],
    );`,
  );
  const options = { args: ["serve", "config.capnp"], cwd: folder, stdout: "null", stderr: "null" };
  await using child = new Deno.Command(binaryOf("@cloudflare/workerd-*/bin/workerd*"), options).spawn();
  await reachable(`http://${address}/`);
  const start = cpuMsOf(child.pid);
  assert.equal(await (await fetch(`http://${address}/`)).text(), "E1");
  return { start, call: cpuMsOf(child.pid) - start };
}

const median = (numbers) => numbers.sort((a, b) => a - b)[numbers.length >> 1].toFixed(1);
const variants = {
  "--operations": {},
  "and --subtypes": { subtypes: SUBTYPES },
  "and --keep-plugins none": { subtypes: SUBTYPES, keepPlugins: "none" },
};

console.log("| flags | interfaces | bundle.js, gzipped | workerd's start | first request |\n| - | - | - | - | - |");
for (const [name, options] of Object.entries(variants)) {
  const { files } = await generate({
    wsdl: Deno.args[0],
    offline: true,
    bundle: true,
    operations: OPERATIONS,
    ...options,
  });
  const folder = folderOf({ "main.js": WORKER });
  writeOutput(folder, files);
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(folder));
  const interfaces = files["types.ts"].match(/^export interface /gm).length;
  const size = (gzipSync(files["bundle.js"]).length / 1000).toFixed(1);
  const [start, call] = ["start", "call"].map((key) => median(runs.map((run) => run[key])));
  console.log(`| ${name} | ${interfaces} | ${size} kB | ${start} ms | ${call} ms |`);
}
