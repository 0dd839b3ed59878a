// Usage: json.ts INDEX TRAFFIC. Has Ajv judge the samples of the real services and the recorded replies, as JSON, beside
// `validate`, and has an independent validator judge each service's OpenAPI document.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compile } from "../../codegen/compile.ts";
import { sampleBody } from "../../codegen/explore/sample.ts";
import { SchemaWriter } from "../../runtime/json/json_schema.ts";
import { wholeFieldOf } from "../../runtime/json/layout.ts";
import { openApiOf } from "../../runtime/json/openapi.ts";
import { operationsByName, resultMessageOf, validateJson } from "../../runtime/json/standard.ts";
import { toJson } from "../../runtime/json/to_json.ts";
import { clientFor } from "../../runtime/mod.ts";
import { ajvFor, compareWithAjv } from "../support/json_schemas.ts";
import { folderOf, PEERS, run } from "../support/project.ts";
import { entriesOf } from "./entries.ts";

const total = { samples: 0, replies: 0, refused: 0, documents: 0, failed: 0 };

function fail(what, message) {
  total.failed++;
  console.log(`FAIL ${what}: ${message.slice(0, 900)}`);
}

/** Judges values, each with its message and a name. The definitions of one service are compiled once. */
function judge(values) {
  const writer = new SchemaWriter("#/$defs");
  const messages = [...new Set(values.map(([message]) => message))];
  const properties = { ...messages.map((message) => writer.property(wholeFieldOf(message))) };
  const $defs = writer.definitions();
  const isValid = ajvFor({ type: "object", properties, $defs });
  for (const [message, value, name] of values) {
    const json = toJson(wholeFieldOf(message), value);
    const check = (each) => isValid({ [messages.indexOf(message)]: each });
    try {
      total.refused += compareWithAjv(check, (each) => validateJson(message, each), json, {
        runs: 4,
        isUntyped: !!$defs.XmlValue,
      });
    } catch (error) {
      fail(name, error.message);
    }
  }
}

for (const { name, options } of entriesOf(Deno.args[0], "services")) {
  const tables = (await compile(options)).tables.forJson();
  const operations = [...operationsByName(tables.service).values()];
  const samples = operations.flatMap((operation) =>
    [operation.input, resultMessageOf(operation)].filter((message) => message && !message.empty).flatMap((message) =>
      ["minimal", "full"].map((extent) => [message, sampleBody(tables, message, extent), `${name} ${operation.name}`])
    )
  );
  judge(samples);
  total.samples += samples.length;
  const file = join(folderOf({ "openapi.json": JSON.stringify(openApiOf(name, operations)) }), "openapi.json");
  const { code, stdout } = await run("node", [join(PEERS, "node_modules/.bin/validate-api"), file]);
  if (code) fail(`${name} OpenAPI`, stdout);
  else total.documents++;
}

const traffic = JSON.parse(readFileSync(Deno.args[1], "utf8")).filter(({ status }) => status === 200);
for (const [wsdl, entries] of Map.groupBy(traffic, ({ wsdl }) => join(dirname(Deno.args[1]), wsdl))) {
  const { service } = (await compile({ wsdl, offline: true })).tables.forJson();
  const replies = [];
  for (const { port, operation, reply, contentType } of entries) {
    const method = clientFor(service, { port })[operation];
    const { parts, read } = method[Symbol.for("wsdl2ts.method")];
    const response = new Response(readFileSync(join(dirname(Deno.args[1]), reply)), {
      headers: { "content-type": contentType },
    });
    // A reply that breaks its WSDL is left out.
    const { value } = await read({ ...parts, options: { strict: true } }, response, null).next().catch(() => ({}));
    if (value?.body !== undefined) replies.push([parts.operation.output, value.body, reply]);
  }
  judge(replies);
  total.replies += replies.length;
}
console.log(total);
Deno.exit(total.failed || !total.replies ? 1 : 0);
