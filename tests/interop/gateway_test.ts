// The gateway with other people's tools: a client from openapi-typescript, and Swagger UI.
import assert from "node:assert/strict";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shop } from "../support/orders.ts";
import { addonOf, fixture, folderOf, freePort, listen, output, PEERS, start, tsc } from "../support/project.ts";
import { reachable, startWorker } from "../support/workerd.ts";

const stub = await fixture("orders", { with: ["gateway"] });
const startService = () => listen(stub.createHandler(shop(stub.SoapFault)));

async function callThroughGeneratedClient(url) {
  const cwd = folderOf({
    "package.json": '{ "type": "module" }',
    "openapi.json": await (await fetch(`${url}api/openapi.json`)).text(),
    "main.ts": `import createClient from "openapi-fetch";
      import type { paths } from "./api.js";
      const client = createClient<paths>({ baseUrl: "${url}api" });
      const customer: string | undefined = (await client.POST("/GetOrder", { body: { id: "7" } })).data?.customer;
      const { error } = await client.POST("/GetOrder", { body: { id: 404 } });
      // @ts-expect-error: the id is required
      const { response } = await client.POST("/GetOrder", { body: {} });
      console.log(customer, error?.status, response.status);`,
  });
  symlinkSync(join(PEERS, "node_modules"), join(cwd, "node_modules"));
  await output("node", ["node_modules/.bin/openapi-typescript", "openapi.json", "-o", "api.ts"], { cwd });
  await tsc(cwd, { skipLibCheck: true });
  assert.equal(await output("node", ["main.js"], { cwd }), "Ada 422 400\n");
}

Deno.test("a client from the OpenAPI document calls the gateway, in workerd and under deno serve", async () => {
  await using service = startService();
  writeFileSync(
    join(stub.folder, "main.ts"),
    `import { createGateway } from "./gateway.ts";
    import { createClient } from "./mod.ts";
    export default { fetch: createGateway(createClient({ endpoint: "${service.url}" }), { operations: ["GetOrder"] }) };`,
  );
  await using worker = await startWorker(stub.folder, "main.ts");
  await callThroughGeneratedClient(worker.url);

  const port = freePort();
  const args = ["serve", "--allow-net=127.0.0.1", "--host", "127.0.0.1", "--port", `${port}`, "main.ts"];
  await using _ = start(Deno.execPath(), args, { cwd: stub.folder });
  await reachable(`http://127.0.0.1:${port}/`);
  await callThroughGeneratedClient(`http://127.0.0.1:${port}/`);
});

const PAGE = `<!doctype html><div id="ui"></div><script src="/swagger.js"></script>
<script>SwaggerUIBundle({ url: "/api/openapi.json", dom_id: "#ui", tryItOutEnabled: true, validatorUrl: null })</script>`;

/** Runs in the page. */
async function tryOut() {
  async function element(selector) {
    while (!document.querySelector(selector)) await new Promise((resolve) => setTimeout(resolve, 20));
    return document.querySelector(selector);
  }
  (await element(".opblock-summary-control")).click();
  const body = await element("textarea.body-param__text");
  Object.getOwnPropertyDescriptor(HTMLTextAreaElement.prototype, "value").set.call(body, '{"id":"7"}');
  body.dispatchEvent(new Event("input", { bubbles: true }));
  await new Promise((resolve) => setTimeout(resolve));
  (await element("button.execute")).click();
  return (await element(".live-responses-table .response-col_description pre")).textContent;
}

Deno.test("Swagger UI shows the document and makes a call", async () => {
  await using service = startService();
  const { createGateway } = await addonOf(stub, "gateway");
  const gateway = createGateway(stub.createClient({ endpoint: service.url }), { operations: ["GetOrder"] });
  await using site = listen((request) => {
    const { pathname } = new URL(request.url);
    if (pathname.startsWith("/api/")) return gateway(request);
    const [body, type] = pathname === "/swagger.js"
      ? [readFileSync(join(PEERS, "node_modules/swagger-ui-dist/swagger-ui-bundle.js")), "javascript"]
      : [PAGE, "html"];
    return new Response(body, { headers: { "content-type": `text/${type}; charset=utf-8` } });
  });
  const shown = JSON.parse(await output("node", [join(PEERS, "browser.mjs"), site.url, `(${tryOut})()`]));
  assert.deepEqual(JSON.parse(shown), { id: "7", customer: "Ada", total: "9.50" });
});
