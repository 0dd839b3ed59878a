// The commands that only look: inspect and diff.
import { compile, type Compiled } from "../compile.ts";
import { type Diagnostic, printable } from "../diagnostics.ts";
import { diffServices } from "../explore/diff.ts";
import {
  findOperation,
  type OperationSummary,
  portsNamed,
  sampleOperation,
  summarizePorts,
} from "../explore/inspect.ts";
import { toJson } from "../explore/json.ts";
import type { SourceOptions } from "../options.ts";
import { formatChange, indentXml, masked, out, paint, report, showDownloads } from "./terminal.ts";

/** Reads a service with its facets, and prints what there is to say about it. */
export function load(source: SourceOptions & { server?: boolean }, patchMayMiss = false): Promise<Compiled> {
  const diagnostics: Diagnostic[] = [];
  return compile({ ...source, validate: true }, { diagnostics, observer: showDownloads, patchMayMiss }).finally(() =>
    report(diagnostics)
  );
}

/** Prints a value as JSON. */
export function printJson(value: unknown): void {
  out(JSON.stringify(toJson(value ?? null), null, 2));
}

function printOperation({ signature, headers, faults }: OperationSummary, margin: string): void {
  out(margin + printable(signature));
  if (headers.length) out(paint("dim", `${margin}  headers: ${printable(headers.join(", "))}`));
  if (faults.length) out(paint("dim", `${margin}  faults: ${printable(faults.join(", "))}`));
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
  for (const [i, port] of options.json ? [] : ports.entries()) {
    if (port.service !== ports[i - 1]?.service) {
      out(paint("bold", port.service ? `Service ${printable(port.service)}` : "Bindings without a service"));
    }
    out(masked(`  Port ${port.name} (SOAP ${port.version}) ${port.address ?? "has no address"}`));
    const twin = ports.slice(0, i).find((other) =>
      JSON.stringify(other.operations) === JSON.stringify(port.operations)
    );
    if (twin) out(printable(`    The same operations as ${twin.name}`));
    else for (const operation of port.operations) printOperation(operation, "    ");
  }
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
