// The commands that only look: inspect and diff.
import { closest } from "../../runtime/features/suggest.ts";
import { wholeFieldOf } from "../../runtime/json/layout.ts";
import { entryOf } from "../../runtime/objects.ts";
import { printable } from "../diagnostics.ts";
import { describeChanges } from "../explore/causes.ts";
import { type Change, diffVersions } from "../explore/diff.ts";
import { type ElementSummary, sampleElement, summarizeElements } from "../explore/elements.ts";
import {
  findOperation,
  type OperationSummary,
  portsNamed,
  type PortSummary,
  sampleOperation,
  summarizePorts,
} from "../explore/inspect.ts";
import { sampleType, subtypeHints, typeNamesOf, type TypeSample } from "../explore/named_types.ts";
import type { Extent } from "../explore/sample.ts";
import type { Order } from "../jobs/plan.ts";
import { hasService, operationsOf, type Tables } from "../lower/mod.ts";
import type { SourceOptions } from "../options.ts";
import { UnknownName, unknownName } from "../suggest.ts";
import { allNamesOf, findTarget, load } from "./load.ts";
import { counted, formatChange, indentXml, masked, out, paint, printJson } from "./terminal.ts";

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

function printElements(elements: ElementSummary[]): void {
  const roots = elements.some(({ isRoot }) => isRoot) ? elements.filter(({ isRoot }) => isRoot) : elements;
  out(paint("bold", "Elements"));
  for (const { name, type } of roots) out(printable(`  ${name}: ${type}`));
  const inner = elements.length - roots.length;
  if (inner) out(paint("dim", `  and ${inner} more within those, which --json lists`));
}

function printSample(documentation: string, titles: [string, string], value: unknown, xml: string): void {
  if (documentation) out(`\n${printable(documentation)}`);
  out(`\n${paint("bold", titles[0])}`);
  printJson(value ?? {});
  out(`\n${paint("bold", titles[1])}\n${xml}`);
}

/** The flags of `inspect`. */
interface InspectFlags {
  json?: boolean;
  minimal?: boolean;
  port?: string;
}

/** A sample of more lines gets a hint at `--minimal`. */
const LONG_SAMPLE = 100;
const MAX_HINTS = 10;

function printType({ name, type, isAbstract, subtypes, documentation, value }: TypeSample): void {
  for (const line of `type ${name} = ${type}`.split("\n")) out(printable(line));
  if (subtypes.length) {
    out(paint("dim", printable(`  ${isAbstract ? "abstract; " : ""}subtypes, in ${name}$Any: ${subtypes.join(", ")}`)));
  }
  if (documentation) out(`\n${printable(documentation)}`);
  out(`\n${paint("bold", "Sample value")}`);
  printJson(value);
}

function inspectOperation(tables: Tables, name: string, extent: Extent, { json, port }: InspectFlags): void {
  const [found, operation] = findOperation(tables, name, port);
  const sample = sampleOperation(tables, found, operation, extent);
  if (json) return printJson(sample);
  const envelope = indentXml(sample.envelope);
  printOperation(sample, "");
  printSample(sample.documentation, ["Sample input", "Envelope"], sample.input, envelope);
  const hints = subtypeHints(wholeFieldOf(operation.input), sample.input).slice(0, MAX_HINTS);
  if (hints.length) hints.push("To see a type, inspect it by its name.");
  for (const { id, contentType } of sample.attachments ?? []) {
    hints.push(`The call needs the attachment "${id}" (${contentType}).`);
  }
  if (extent === "full" && envelope.split("\n").length > LONG_SAMPLE) {
    hints.push("--minimal shows only what is required.");
  }
  if (hints.length) out(`\n${hints.map(printable).join("\n")}`);
}

/** Shows the operation of a name, or else the element, or else the type. */
function inspectNamed(tables: Tables, name: string, flags: InspectFlags): void {
  const extent = flags.minimal ? "minimal" : "full";
  const operations = operationsOf(tables.service).map((operation) => operation.name);
  if (operations.includes(name)) return inspectOperation(tables, name, extent, flags);
  const element = sampleElement(tables, name, extent);
  const type = element ? undefined : sampleType(tables, name, extent);
  if (!element && !type) {
    const elements = [...summarizeElements(tables).values()].map((each) => each.name);
    const [kind, names] = hasService(tables) ? ["operation", operations] : ["element", elements];
    const isLikeType = !closest(name, names) && closest(name, typeNamesOf(tables));
    throw new UnknownName(isLikeType ? unknownName("type", name, typeNamesOf(tables)) : unknownName(kind, name, names));
  }
  if (flags.json) printJson(element ?? type);
  else if (!element) printType(type!);
  else {
    out(printable(`${element.name}: ${element.type}`));
    printSample(element.documentation, ["Sample value", "Document"], element.value, element.xml);
  }
}

/** Lists a service's operations and a schema's elements, or shows one of them with a sample. */
export async function runInspect(args: Array<string | undefined>, order: Order, flags: InspectFlags): Promise<number> {
  const { source, name } = await findTarget(args, order, allNamesOf);
  const { tables } = await load(source);
  if (name !== undefined) {
    inspectNamed(tables, name, flags);
    return 0;
  }
  const names = hasService(tables) ? portsNamed(tables, flags.port).map((port) => port.name) : [];
  const ports = summarizePorts(tables).filter((port) => names.includes(port.name));
  const elements = tables.vocabulary && [...summarizeElements(tables).values()];
  if (flags.json) printJson({ ports, elements });
  else {
    printPorts(ports);
    if (elements) printElements(elements);
  }
  return 0;
}

function printChanges(changes: Change[]): void {
  const lines = describeChanges(changes);
  if (!lines.length) return out("No changes");
  for (const line of lines) out(formatChange(line));
  const breaking = lines.filter((line) => line.breaking).length;
  const verdict = breaking ? `${breaking} can break a client` : "compatible with existing clients";
  out(`${counted(lines.length, "change")}; ${verdict}`);
}

/** Prints what changed between two WSDLs. The status is 1 where that breaks a client. */
export async function runDiff(before: SourceOptions, after: SourceOptions, json: boolean): Promise<number> {
  const changes = diffVersions((await load(before, true)).tables, (await load(after)).tables);
  const isBreaking = changes.some((change) => change.breaking);
  if (json) printJson({ breaking: isBreaking, changes });
  else printChanges(changes);
  return isBreaking ? 1 : 0;
}
