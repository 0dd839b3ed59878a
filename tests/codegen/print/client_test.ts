// The types of what an entry declares. One run of the compiler serves all tests.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fixture, PEERS, run } from "../../support/project.ts";

const { folder } = await fixture("orders", { with: ["wsdl"] });
const IMPORTS = `import { createClient, createHandler, log } from "./mod.ts";
import type { $ClientOptions, $HandlerOptions, $Interceptor, $MethodInterceptor } from "./mod.ts";
import { wsdl } from "./wsdl.ts";\n`;

const PROGRAMS = {
  "an interceptor may name the client that it belongs to": `let token = "";
    const client = createClient({
      soapHeaders: () => ({ session: { token } }),
      interceptors: [async (call, next) => {
        try {
          return await next(call);
        } catch (error) {
          if (!client.GetOrder.isFault(error, "NotFound")) throw error;
          token = (await client.GetOrder({ id: error.detail.id })).customer;
          return next(call);
        }
      }],
    });`,
  "an interceptor's input and result are those of its operation": `const typed: $Interceptor = async (call, next) => {
      if (call.operation !== "GetOrder") return next(call);
      // @ts-expect-error: this input has no such member
      call.input.customer;
      const reply = await next({ ...call, input: { id: call.input.id + 1n } });
      reply.soapHeaders.quota satisfies number | undefined;
      return { body: { ...reply.body, total: reply.body.total.trim() } };
    };`,
  "an interceptor and options of one port serve another with the same operations":
    `const pass: $Interceptor = (call, next) => next(call);
    const options: $ClientOptions<"Orders12"> = { port: "Orders12", interceptors: [pass] };
    createClient(options);
    createClient({ port: "Orders12", interceptors: [pass] });`,
  "a handler takes the add-on wsdl, plugins and typed interceptors":
    `const audit: $MethodInterceptor = (call, next) => call.operation === "SaveOrder" ? call.input : next(call);
    const options: $HandlerOptions = { wsdl, interceptors: [audit], plugins: [log()] };
    createHandler({}, options);
    createHandler({}, { port: "Orders12", wsdl: "<definitions/>", interceptors: [audit, (call, next) => next(call)] });`,
};
const WRONG_PATH = 'createClient().ListOrders.stream({}, ["order"]);';

const sources = [...Object.values(PROGRAMS), WRONG_PATH];
sources.forEach((source, i) => writeFileSync(join(folder, `program${i}.mts`), IMPORTS + source));
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
const compilerOptions = {
  strict: true,
  exactOptionalPropertyTypes: true,
  target: "es2022",
  module: "nodenext",
  types: [],
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  noEmit: true,
};
writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
const { stdout } = await run("node", [join(PEERS, "node_modules/typescript/bin/tsc")], { cwd: folder });
const errors = stdout.split(/^(?=\S)/m).filter(Boolean);
const errorsIn = (index) => errors.filter((error) => error.startsWith(`program${index}.`));

Deno.test("the generated modules compile", () => {
  assert.deepEqual(errors.filter((error) => !error.startsWith("program")), []);
});

for (const [i, claim] of Object.keys(PROGRAMS).entries()) Deno.test(claim, () => assert.deepEqual(errorsIn(i), []));

Deno.test("a wrong path for stream fails to compile, with the valid paths in the message", () => {
  assert.match(errorsIn(sources.indexOf(WRONG_PATH)).join(), /such as": \["orders", "order"\]/);
});
