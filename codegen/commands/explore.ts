// The commands that only look: inspect and diff.
import { entryOf } from "../../runtime/objects.ts";
import { printable } from "../diagnostics.ts";
import { diffServices } from "../explore/diff.ts";
import {
  findOperation,
  type OperationSummary,
  portsNamed,
  type PortSummary,
  sampleOperation,
  summarizePorts,
} from "../explore/inspect.ts";
import type { SourceOptions } from "../options.ts";
import { load } from "./load.ts";
import { formatChange, indentXml, masked, out, paint, printJson } from "./terminal.ts";

function printOperation({ signature, headers, faults }: OperationSummary, margin: string): void {
  out(margin + printable(signature));
  if (headers.length) out(paint("dim", `${margin}  headers: ${printable(headers.join(", "))}`));
  if (faults.length) out(paint("dim", `${margin}  faults: ${printable(faults.join(", "))}`));
}

function printPorts(ports: PortSummary[]): void {
  const firstWith = new Map<string, PortSummary>();
  for (const [i, port] of ports.entries()) {
    if (port.service !== ports[i - 1]?.service) {
      out(paint("bold", port.service ? `Service ${printable(port.service)}` : "Bindings without a service"));
    }
    out(masked(`  Port ${port.name} (SOAP ${port.version}) ${port.address ?? "has no address"}`));
    const twin = entryOf(firstWith, JSON.stringify(port.operations), () => port);
    if (twin !== port) out(printable(`    The same operations as ${twin.name}`));
    else for (const operation of port.operations) printOperation(operation, "    ");
  }
}

/** Lists a service's ports and operations, or shows one operation with a sample. */
export async function runInspect(
  source: SourceOptions,
  name: string | undefined,
  options: { json?: boolean; port?: string },
): Promise<number> {
  const { tables } = await load(source);
  if (name !== undefined) {
    const sample = sampleOperation(tables, ...findOperation(tables, name, options.port));
    if (options.json) printJson(sample);
    else {
      printOperation(sample, "");
      if (sample.documentation) out(`\n${printable(sample.documentation)}`);
      out(`\n${paint("bold", "Sample input")}`);
      printJson(sample.input ?? {});
      out(`\n${paint("bold", "Envelope")}\n${indentXml(sample.envelope)}`);
    }
    return 0;
  }

  const names = portsNamed(tables, options.port).map((port) => port.name);
  const ports = summarizePorts(tables).filter((port) => names.includes(port.name));
  if (options.json) printJson({ ports });
  else printPorts(ports);
  return 0;
}

/** Prints what changed between two WSDLs. The status is 1 where that breaks a client. */
export async function runDiff(before: SourceOptions, after: SourceOptions, json: boolean): Promise<number> {
  const changes = diffServices((await load(before, true)).tables.service, (await load(after)).tables.service);
  const breaking = changes.filter((change) => change.breaking).length;
  if (json) printJson({ breaking: breaking > 0, changes });
  else {
    for (const change of changes) out(formatChange(change));
    const total = `${changes.length} change${changes.length === 1 ? "" : "s"}`;
    out(
      changes.length
        ? `${total}; ${breaking ? `${breaking} can break a client` : "compatible with existing clients"}`
        : "No changes",
    );
  }
  return breaking ? 1 : 0;
}
