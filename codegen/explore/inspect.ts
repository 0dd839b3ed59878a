import { Encoder } from "../../runtime/codec/encoder.ts";
import { soapArray } from "../../runtime/mod.ts";
import { memo } from "../../runtime/objects.ts";
import { writeMessage } from "../../runtime/soap/message_writer.ts";
import { envelopeNamespace } from "../../runtime/soap/versions.ts";
import type { Message, Operation, Port } from "../../runtime/tables.ts";
import type { Tables } from "../lower/mod.ts";
import { messageText, needsNothing } from "../print/client.ts";
import { TypeText } from "../print/type_text.ts";
import { UnknownName, unknownName } from "../suggest.ts";
import { type Extent, sampleBody, sampleHeaders } from "./sample.ts";

/** An operation, as `inspect` tells it. */
export interface OperationSummary {
  /** The method's name. */
  name: string;
  /** Its TypeScript signature, with the outermost object types spelled out. */
  signature: string;
  /** The SOAP action. */
  action: string;
  /** The names of its request headers. */
  headers: string[];
  /** The names of its faults. */
  faults: string[];
  /** The WSDL's text about it. */
  documentation: string;
}

/** A port, as `inspect` tells it. */
export interface PortSummary {
  /** The name for the `port` option. */
  name: string;
  /** The service that it is in; empty for a binding that no service uses. */
  service: string;
  /** The SOAP version. */
  version: "1.1" | "1.2";
  /** The WSDL's address for it. */
  address: string | undefined;
  /** Its operations. */
  operations: OperationSummary[];
}

/** One operation with sample values. */
export interface OperationSample extends OperationSummary {
  /** The port that it was found in. */
  port: string;
  /** A valid input. */
  input: unknown;
  /** Valid values for its request headers. */
  soapHeaders: Record<string, unknown>;
  /** The request that these become. */
  envelope: string;
  /** The MIME parts that a call must also have in its `attachments`, where the binding declares any. */
  attachments?: Array<{ id: string; contentType: string }>;
}

/** The port of that name, or all for no name. Throws `RangeError` with a suggestion. */
export function portsNamed({ service }: Tables, name: string | undefined): Port[] {
  const ports = service.ports.filter((port) => port.name === (name ?? port.name));
  if (!ports.length) throw new UnknownName(unknownName("port", name!, service.ports.map((port) => port.name)));
  return ports;
}

/** The named operation in the named port, or in the first that has it. Throws `RangeError` with a suggestion. */
export function findOperation(tables: Tables, name: string, portName?: string): [Port, Operation] {
  const ports = portsNamed(tables, portName);
  for (const port of ports) {
    const operation = port.operations.find((operation) => operation.name === name);
    if (operation) return [port, operation];
  }
  const elsewhere = tables.service.ports.find((port) => port.operations.some((operation) => operation.name === name));
  if (elsewhere) {
    throw new UnknownName(`port "${portName}" has no operation "${name}"; it is on port "${elsewhere.name}"`);
  }
  throw new UnknownName(
    unknownName("operation", name, ports.flatMap((port) => port.operations.map(({ name }) => name))),
  );
}

/** Documentation as one line, which is empty where there is none. */
export function oneLine(documentation = ""): string {
  return documentation.replace(/\s+/g, " ").trim();
}

function summarize(tables: Tables, operation: Operation): OperationSummary {
  const text = new TypeText({ ...tables, docs: new Map(), sources: new Map() });
  const typeOf = (message: Message | undefined): string => {
    const part = message?.empty ? undefined : message?.parts[0];
    const spelled = part && !part.name && part.type.fields && !part.type.uses?.includes(soapArray);
    return (spelled ? text.definition(part.type) : messageText(message, text)).replace(/;?\s*\n\s*\}/g, " }").replace(
      /\s*\n\s*/g,
      " ",
    );
  };
  const input = typeOf(operation.input).replace(/^(void|Record<string, never>)$/, "");
  return {
    name: operation.name,
    signature: `${operation.name}(${input && `input${needsNothing(operation.input) ? "?" : ""}: ${input}`}): Promise<${
      typeOf(operation.output)
    }>`,
    action: operation.action,
    headers: operation.input.headers?.map(({ name }) => name) ?? [],
    faults: operation.faults?.map(({ name }) => name) ?? [],
    documentation: oneLine(tables.docs.get(operation)),
  };
}

/** The ports of a service, with their operations. */
export function summarizePorts(tables: Tables): PortSummary[] {
  const summariesOf = memo((operations: Operation[]) => operations.map((operation) => summarize(tables, operation)));
  return tables.service.ports.map((port) => ({
    name: port.name,
    service: tables.serviceNames.get(port)!,
    version: port.version,
    address: port.address,
    operations: summariesOf(port.operations),
  }));
}

/** One operation with a sample input and the envelope that it becomes. */
export function sampleOperation(
  tables: Tables,
  port: Port,
  operation: Operation,
  extent: Extent = "full",
): OperationSample {
  const input = sampleBody(tables, operation.input, extent);
  const soapHeaders = extent === "full" ? sampleHeaders(tables, operation.input) : {};
  const attachments = operation.mimeParts?.map(([id, contentType]) => ({ id, contentType }));
  const message = writeMessage(new Encoder({}), operation.input, envelopeNamespace(port.version), input, soapHeaders);
  return {
    ...summarize(tables, operation),
    port: port.name,
    input,
    soapHeaders,
    envelope: message.envelope(),
    ...attachments && { attachments },
  };
}
