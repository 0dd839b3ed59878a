import { openApiOf } from "../../runtime/json/openapi.ts";
import { operationsByName } from "../../runtime/json/standard.ts";
import { findOperation, portsNamed } from "../explore/inspect.ts";
import type { SourceOptions } from "../options.ts";
import { loadWithPorts } from "./load.ts";
import { printJson } from "./terminal.ts";

/** Prints the document of a gateway for one port's client. */
export async function runOpenApi(
  source: SourceOptions,
  flags: { operations?: string[]; port?: string },
): Promise<number> {
  const tables = (await loadWithPorts(source)).tables.forJson();
  const [first] = flags.operations ?? [];
  const [port] = first ? findOperation(tables, first, flags.port) : portsNamed(tables, flags.port);
  const wanted = flags.operations?.map((name) => findOperation(tables, name, port!.name)[1]) ?? port!.operations;
  const operations = [...operationsByName(tables.service, port!.name).values()].filter((each) => wanted.includes(each));
  printJson(openApiOf(port!.name, operations));
  return 0;
}
