// Other stacks find a handler by its URL, and call each of its ports.
import assert from "node:assert/strict";
import { globSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { addonOf, folderOf, listen, moduleOf, output, PEERS, ROOT } from "../support/project.ts";
import { startWorker } from "../support/workerd.ts";
import { envelope } from "../support/wsdl.ts";

const stub = await moduleOf({}, { wsdl: join(ROOT, "fixtures/depot/depot.wsdl"), with: ["wsdl", "guards"] });
const { wsdl } = await addonOf(stub, "wsdl");

/** Serves the two ports below another path than the WSDL's. */
function startDepot() {
  const handlers = {
    "/soap/parcels": stub.createHandler({ Weigh: ({ label }) => ({ grams: label.length }) }, { wsdl }),
    "/soap/doors": stub.createHandler({ Open: ({ door }) => ({ state: `${door} is open` }) }, { wsdl, port: "Doors" }),
  };
  const server = listen((request) => handlers[new URL(request.url).pathname](request));
  return { ...server, wsdlUrl: `${server.url}soap/parcels?wsdl` };
}

Deno.test("wsimport builds a client from the URL, which calls each port", async () => {
  await using depot = startDepot();
  const cwd = folderOf({
    "Main.java": `public class Main { public static void main(String[] arguments) {
      depot.Depot service = new depot.Depot();
      System.out.print(service.getParcels().weigh("crate") + " " + service.getDoors().open("north"));
    } }`,
  });
  await output("wsimport", ["-quiet", "-Xnocompile", "-p", "depot", depot.wsdlUrl], { cwd });
  const jars = ["jaxws-rt", "jaxws-api", "jws-api", "geronimo-annotation-1.3-spec"];
  const path = ["-cp", [".", ...jars.map((name) => `/usr/share/java/${name}.jar`)].join(":")];
  await output("javac", [...path, "-nowarn", "-d", ".", "Main.java", ...globSync(`${cwd}/depot/*.java`)], { cwd });
  assert.equal(await output("java", [...path, "Main"], { cwd }), "5 north is open");
});

Deno.test("zeep builds a client from the URL, which calls each port", async () => {
  await using depot = startDepot();
  const script = `import sys, zeep
client = zeep.Client(sys.argv[1])
print(client.bind("Depot", "Parcels").Weigh("crate"), client.bind("Depot", "Doors").Open("north"), end="")`;
  assert.equal(await output("/usr/bin/python3", ["-c", script, depot.wsdlUrl]), "5 north is open");
});

Deno.test("node-soap builds a client from the URL, which calls each port", async () => {
  await using depot = startDepot();
  const script = `const client = await (await import("soap")).createClientAsync(process.argv[1]);
    const [[{ grams }], [{ state }]] = [await client.WeighAsync({ label: "crate" }), await client.OpenAsync({ door: "north" })];
    process.stdout.write(grams + " " + state);`;
  const printed = await output("node", ["--input-type=module", "-e", script, depot.wsdlUrl], { cwd: PEERS });
  assert.equal(printed, "5 north is open");
});

Deno.test("in workerd, a guarded handler serves its WSDL and takes a gzipped request", async () => {
  writeFileSync(
    join(stub.folder, "main.ts"),
    `import { requireBasicAuth } from "./guards.ts";
    import { createHandler } from "./mod.ts";
    import { wsdl } from "./wsdl.ts";
    const plugins = [requireBasicAuth({ passwordOf: () => "plum-tree" })];
    export default { fetch: createHandler({ Weigh: ({ label }) => ({ grams: label.length }) }, { wsdl, plugins }) };`,
  );
  await using worker = await startWorker(stub.folder, "main.ts");
  assert.match(await (await fetch(`${worker.url}?wsdl`)).text(), /\?document=1"/);
  const body = gzipSync(envelope('<Weigh xmlns="urn:example:depot:messages"><label>crate</label></Weigh>'));
  const post = async (password) => {
    const headers = { "content-encoding": "gzip", "authorization": `Basic ${btoa(`ada:${password}`)}` };
    const response = await fetch(worker.url, { method: "POST", body, headers });
    return [response.status, /grams>5</.test(await response.text())];
  };
  assert.deepEqual([await post("plum-tree"), await post("a guess")], [[200, true], [401, false]]);
});
