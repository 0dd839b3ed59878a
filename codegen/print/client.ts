// The types and functions that a generated entry declares itself.
import { isEmptiable } from "../../runtime/features/choices.ts";
import { soapArray } from "../../runtime/mod.ts";
import { entryOf } from "../../runtime/objects.ts";
import type { Field, Message, Operation, Port } from "../../runtime/tables.ts";
import type { Tables } from "../lower/mod.ts";
import { firstFree, identifier } from "../lower/names.ts";
import { block, jsDoc, propertyKey, quote } from "./syntax.ts";
import type { TypeText } from "./type_text.ts";

/** Whether a call can do without an argument. */
export function needsNothing({ parts: [part] }: Message): boolean {
  if (!part) return true;
  const { fields, attributes, base, abstract, uses, model } = part.type;
  return !part.name && !!fields && !base && !abstract && !uses?.includes(soapArray) &&
    isEmptiable((model ?? fields)()) &&
    (attributes?.() ?? []).every((field) => field.optional || field.default !== undefined);
}

/** The type of a message's value. */
export function messageText(message: Message | undefined, text: TypeText): string {
  if (!message || message.empty) return "void";
  const [first] = message.parts;
  return first!.name ? block(message.parts.map((part) => text.property(part))) : text.field(first!);
}

function byName(fields: Field[] | undefined, text: TypeText, optional: boolean): string {
  const members = new Map<string, Set<string>>();
  for (const field of fields ?? []) {
    members.set(field.name, (members.get(field.name) ?? new Set()).add(text.field(field)));
  }
  const list = [...members].map(([name, types]) =>
    `${propertyKey(name)}${optional ? "?" : ""}: ${[...types].join(" | ")}`
  );
  return list.length ? `{ ${list.join("; ")} }` : "unknown";
}

function methodOf(operation: Operation, tables: Tables, text: TypeText): string {
  const { name, input, output, faults } = operation;
  const types = [
    (input.empty ? "Record<string, never>" : messageText(input, text)) + (needsNothing(input) ? " | void" : ""),
    messageText(output, text),
    byName(input.headers, text, true),
    byName(output?.headers, text, true),
    byName(faults, text, false),
  ];
  while (types.at(-1) === "unknown") types.pop();
  return `${jsDoc(tables.docs.get(operation))}${propertyKey(name)}: ${text.runtime("SoapMethod")}<${
    types.join(", ")
  }>;`;
}

/** A function of the entry: its documentation and signature, and its body. */
export type EntryFunction = [signature: string, body: string];

/** Some declarations of a generated entry, and what they take from the runtime and from the tables. */
export interface EntryParts {
  types: string[];
  functions: EntryFunction[];
  called: string[];
  tables: string[];
}

/** The declarations for a service's ports. */
export function printClient(
  tables: Tables,
  text: TypeText,
  server: boolean,
): EntryParts {
  const { ports } = tables.service;
  const types: string[] = [];
  const interfaces = new Map<string, string>();
  const taken = new Set<string>();
  const interfaceOf = (port: Port): string => {
    const body = block(port.operations.map((operation) => methodOf(operation, tables, text)));
    if (!interfaces.has(body)) {
      const name = firstFree(`$${identifier(port.name)}Client`, (each) => taken.has(each));
      taken.add(name);
      interfaces.set(body, name);
      types.push(
        jsDoc(tables.docs.get(port)) + (body[0] === "{" ? `interface ${name} ${body}` : `type ${name} = ${body};`),
      );
    }
    return interfaces.get(body)!;
  };
  const perPort = (typeOf: (port: Port) => string): string => {
    // The ports of one binding share their operations.
    const known = new Map<Operation[], string>();
    return block(
      ports.map((port) => `${propertyKey(port.name)}: ${entryOf(known, port.operations, () => typeOf(port))};`),
    );
  };
  const portParameter = `$Port extends keyof SoapPorts = ${quote(ports[0]!.name)}`;
  const generic = `<${portParameter}>`;
  const plugin = text.runtime("SoapPlugin");
  const clients = perPort(interfaceOf);
  const headers = perPort((port) => byName(port.operations.flatMap(({ input }) => input.headers ?? []), text, true));
  types.push(
    `/** The client of each port. */\nexport interface SoapPorts ${clients}`,
    `/** The SOAP headers that each port's operations declare. */\ninterface $Headers ${headers}`,
    `/** What \`createClient\` returns. */\nexport type SoapClient${generic} = SoapPorts[$Port];`,
  );
  const functions: EntryFunction[] = [[
    `/** Makes a client. Nothing is sent before a method is called. */\nexport function createClient` +
    `<${portParameter}, const $Plugins extends readonly ${plugin}[] = ${plugin}[]>` +
    `(options?: ${text.runtime("SoapClientOptions")}<$Port, $Headers[$Port]> & { plugins?: $Plugins | undefined }): ` +
    `${text.runtime("$ClientWith")}<SoapClient<$Port>, $Plugins>`,
    "return $clientFor($service, options);",
  ]];
  if (server) {
    types.push(
      `/** One method for each operation. \`createHandler\` takes all or some of them. */\nexport type SoapImplementation${generic} = ${
        text.runtime("SoapService")
      }<SoapPorts[$Port]>;`,
    );
    functions.push([
      `/** Makes a request handler. An operation that has no method is answered with a fault. */\nexport function createHandler${generic}` +
      `(implementation: Partial<SoapImplementation<$Port>>, options?: ${
        text.runtime("SoapHandlerOptions")
      }<$Port>): (request: Request) => Promise<Response>`,
      "return $handlerFor($service, implementation, options);",
    ]);
  }
  return { types, functions, called: ["clientFor", ...server ? ["handlerFor"] : []], tables: ["$service"] };
}
