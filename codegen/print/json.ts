// What the add-ons `schema` and `gateway` declare.
import { operationsByName } from "../../runtime/json/standard.ts";
import type { Tables } from "../lower/mod.ts";
import { messageText } from "./client.ts";
import { block, jsDoc, propertyKey } from "./syntax.ts";
import type { TypeText } from "./type_text.ts";

/** One export: its declaration, what follows that in code, and what it takes from the runtime. */
export interface JsonExport {
  declaration: string;
  definition: string;
  called: string;
  type: string;
}

function schemasExport({ service }: Tables, text: TypeText): JsonExport {
  const members = [...operationsByName(service)].map(([name, { input, output }]) => {
    const given = input.empty ? "Record<string, never>" : messageText(input, text);
    return `${propertyKey(name)}: { input: $Schema<${given}>; output: $Schema<${messageText(output, text)}> };`;
  });
  return {
    declaration: `${
      jsDoc("For each operation, the schemas of its input and its result as JSON.")
    }export const schemas: ${block(members)}`,
    definition: " = $schemasFor($service);",
    called: "schemasFor",
    type: "$Schema",
  };
}

const GATEWAY_EXPORT: JsonExport = {
  declaration:
    `/** A JSON API for some of a client's operations: \`POST .../<Operation>\` and \`GET .../openapi.json\`. */
export function createGateway<Methods extends object>(
  client: Methods,
  options: $GatewayOptions<keyof Methods & string>,
): (request: Request) => Promise<Response>`,
  definition: " {\n  return $gatewayFor($service, client, options);\n}",
  called: "gatewayFor",
  type: "$GatewayOptions",
};

/** The export of an add-on for JSON; `undefined` for any other. */
export function jsonExportOf(addon: string, tables: Tables, text: TypeText): JsonExport | undefined {
  if (addon === "gateway") return GATEWAY_EXPORT;
  return addon === "schema" ? schemasExport(tables, text) : undefined;
}
