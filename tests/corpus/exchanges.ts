// Usage: exchanges.ts INDEX. Decodes node-soap's recorded replies and looks for each of their values in the result.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compile } from "../../codegen/compile.ts";
import { replyOfResponse } from "../../runtime/http/released_plugins.ts";
import { readReply } from "../../runtime/http/reply.ts";
import { toBase64 } from "../../runtime/bytes/base64.ts";
import { find, parseTree } from "../support/xml.ts";
import { entriesOf } from "./entries.ts";
import { REFUSED_REPLIES } from "./refused.ts";

/** One reply uses this prefix and never declares it. */
const UNDECLARED = { ns: "urn:undeclared" };

function leavesOf(value): unknown[] {
  if (value instanceof Uint8Array) return [toBase64(value)];
  return typeof value === "object" && value ? Object.values(value).flatMap(leavesOf) : [value];
}

function isSame(text: string, value: unknown): boolean {
  if (typeof value === "boolean") return (value ? ["true", "1"] : ["false", "0"]).includes(text);
  if (typeof value === "number") return +text === value;
  return String(value).replace(/\s/g, "") === text.replace(/\s/g, "") ||
    String(value).endsWith("}" + text.split(":").at(-1));
}

/** The texts and attribute values of a reply, without those that the reader reported as outside the schema. */
function valuesOf(node, warnings: string): string[] {
  if (warnings.includes(`unknown element ${node.ns ? `{${node.ns}}` : ""}${node.local}\n`)) return [];
  const attributes = Object.entries(node.attributes)
    .filter(([name]) =>
      !/XMLSchema-instance|soap\/en|xop/.test(name + node.ns) &&
      !RegExp(`unknown attribute (.*:)?${name.replace(/.*\}/, "")}\n`).test(warnings)
    );
  return [
    node.text.trim(),
    ...attributes.map(([, value]) => value),
    ...node.children.flatMap((child) => valuesOf(child, warnings)),
  ].filter(Boolean);
}

async function check(name: string, options, bytes: Uint8Array): Promise<number> {
  const { tables } = await compile(options);
  const operation = tables.service.ports.flatMap((port) => port.operations).find((each) =>
    each.name === name.split("__")[0]
  );
  const text = new TextDecoder().decode(bytes);
  const headers = join(dirname(options.wsdl), "responseHttpHeader.json");
  const response = new Response(bytes, {
    headers: existsSync(headers) ? JSON.parse(readFileSync(headers, "utf8")) : {},
  });
  let warnings = "";
  const onWarning = ({ message }) => warnings += message + "\n";
  const result = await readReply(
    { service: tables.service, operation, options: { onWarning } },
    replyOfResponse(response),
  )
    .then(({ body }) => body, (error) => error.name === "SoapFault" ? { ...error } : Promise.reject(error));
  const xml = /<([\w-]+:)?Envelope[^]*Envelope>/.exec(text.replace(/<!--[^]*?-->/g, ""))?.[0];
  const body = xml && find(parseTree(xml, UNDECLARED), "Body");
  const fault = body && find(body, "Fault");
  if (fault) {
    // A code is given without its prefix, and a declared detail without the undeclared entries beside it.
    find(fault, "faultcode").text = find(fault, "faultcode").text.split(":").at(-1);
    if (result.faultName) find(fault, "detail").children.length = 1;
  }
  const expected = body ? valuesOf(body, warnings) : [];
  const found = leavesOf(result);
  const lost = expected.filter((text) => {
    const at = found.findIndex((value) => isSame(text, value));
    return at < 0 || !found.splice(at, 1);
  });
  if (lost.length) throw new Error(`lost ${JSON.stringify(lost.slice(0, 3))}`);
  return expected.length;
}

const total = { replies: 0, values: 0, refused: 0, failed: 0 };
for (const { name, options } of entriesOf(Deno.args[0], "node-soap-exchanges")) {
  const file = join(dirname(options.wsdl), "response.xml");
  if (!existsSync(file)) continue;
  const outcome = await check(name, options, readFileSync(file)).catch((error) => error);
  const reason = REFUSED_REPLIES[name];
  if (typeof outcome === "number" && !reason) {
    total.replies++;
    total.values += outcome;
  } else if (reason && /^(Decode|Http)Error$/.test(outcome.name)) {
    total.refused++;
    console.log(`refused ${name}: ${reason}`);
  } else {
    total.failed++;
    console.log(`FAIL ${name}: ${outcome.message ?? "is listed as refused but decodes"}`);
  }
}
console.log(
  `${total.replies} replies decode with all ${total.values} values, ${total.refused} are refused, ${total.failed} fail`,
);
Deno.exit(total.failed || !total.replies ? 1 : 0);
