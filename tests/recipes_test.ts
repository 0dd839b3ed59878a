// Runs the manual's recipes for interceptors, as they are written there, against a service that misbehaves on cue.
import assert from "node:assert/strict";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { ORDER, shop } from "./support/orders.ts";
import { read } from "./support/pages.ts";
import { fixture, folderOf, listen, output, PEERS } from "./support/project.ts";

const { createHandler, SoapFault, folder } = await fixture("orders");
const codeOf = (name) => RegExp(`// ${name}\\n[^]*?(?=\`\`\`)`).exec(read("docs/client.md"))[0];

function recipe(name) {
  const code = codeOf(name).replace("./generated/mod.ts", pathToFileURL(join(folder, "mod.ts")).href);
  return import(pathToFileURL(join(folderOf({ [name]: code }), name)).href);
}

Deno.test("the recipe for sessions logs in once for all the calls that fail together", async () => {
  let logins = 0;
  let valid = "t1";
  await using server = listen(createHandler({
    GetOrder(_, { soapHeaders }) {
      if (soapHeaders.session.token !== valid) throw new SoapFault({ code: "SessionOver", reason: "Log in again" });
      return ORDER;
    },
  }));
  const client = (await recipe("session.ts")).clientWithSession(server.url, () => Promise.resolve(`t${++logins}`));
  const tenCalls = () => Promise.all(Array.from({ length: 10 }, () => client.GetOrder({ id: 1n })));
  await tenCalls();
  valid = "t2";
  assert.deepEqual([await tenCalls(), logins], [Array(10).fill(ORDER), 2]);
});

Deno.test("the recipe for sessions tries a failed login again with the next call", async () => {
  await using server = listen(createHandler(shop(SoapFault)));
  const logins = [() => Promise.reject(new Error("down")), () => Promise.resolve("t")];
  const client = (await recipe("session.ts")).clientWithSession(server.url, () => logins.shift()());
  await assert.rejects(client.GetOrder({ id: 1n }), /down/);
  assert.equal((await client.GetOrder({ id: 1n })).customer, "t");
});

Deno.test("the recipe for a typed fault tries three times", async () => {
  let calls = 0;
  const { GetOrder } = shop(SoapFault);
  await using server = listen(createHandler({ GetOrder: (input, context) => (calls++, GetOrder(input, context)) }));
  const client = (await recipe("patient.ts")).patientClient(server.url, 1);
  await assert.rejects(client.GetOrder({ id: 404n }), { faultName: "NotFound" });
  assert.equal(calls, 3);
});

Deno.test("the recipe for OpenTelemetry gives a span for each call, with its failure", async () => {
  const main = `import { trace } from "@opentelemetry/api";
    import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
    import { createClient } from "./generated/bundle.js";
    import { traced } from "./tracing.js";
    const exporter = new InMemorySpanExporter();
    trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
    const client = createClient({ endpoint: process.argv[2], interceptors: [traced] });
    for (const id of [1n, 404n]) await client.GetOrder({ id }).catch(() => {});
    console.log(exporter.getFinishedSpans().map((span) => [span.name, span.status.code, span.events.length]).join(" "));`;
  const { files } = await fixture("orders", { bundle: true });
  const cwd = folderOf({ "main.js": main, "tracing.js": codeOf("tracing.js"), "package.json": '{ "type": "module" }' });
  mkdirSync(join(cwd, "generated"));
  writeFileSync(join(cwd, "generated/bundle.js"), files["bundle.js"]);
  symlinkSync(join(PEERS, "node_modules"), join(cwd, "node_modules"));
  await using server = listen(createHandler(shop(SoapFault)));
  assert.equal(await output("node", ["main.js", server.url], { cwd }), "GetOrder,0,0 GetOrder,2,1\n");
});
