// The types and functions that a generated entry declares itself.
import { isEmptiable } from "../../runtime/features/choices.ts";
import { soapArray } from "../../runtime/mod.ts";
import { entryOf } from "../../runtime/objects.ts";
import { type Field, flatten, type Message, type Operation, type Port, type Shape } from "../../runtime/tables.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";
import { firstFree, identifier } from "../lower/names.ts";
import { block, jsDoc, objectType, propertyKey, quote } from "./syntax.ts";
import type { TypeText } from "./type_text.ts";

/** Whether a call can do without an argument. */
export function needsNothing({ parts: [part] }: Message): boolean {
  if (!part) return true;
  const { fields, attributes, base, abstract, uses, model } = part.type;
  return !part.name && !!fields && !base && !abstract && !uses?.includes(soapArray) &&
    isEmptiable((model ?? fields)()) &&
    (attributes?.() ?? []).every((field) => field.optional || field.default !== undefined);
}

/** Whether any result may hold a repeated element. If none does, the client needs no code for streams. */
function mayStream({ service }: Tables): boolean {
  const parts = operationsOf(service).flatMap(({ output }) => output?.parts ?? []);
  const reached = new Set<Shape>([{ fields: () => parts }]);
  for (const shape of reached) {
    const fields = flatten(shape.fields?.() ?? []);
    if (fields.some(({ repeated }) => repeated)) return true;
    for (const type of [...fields.map(({ type }) => type), ...shape.members?.() ?? []]) reached.add(type);
  }
  return false;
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

/** An object type with one member for each port. */
function perPort(ports: Port[], typeOf: (port: Port) => string): string {
  // The ports of one binding share their operations.
  const known = new Map<Operation[], string>();
  return block(
    ports.map((port) => `${propertyKey(port.name)}: ${entryOf(known, port.operations, () => typeOf(port))};`),
  );
}

/** The declarations of the clients' types, and the name of each port's. Ports with the same methods share a type. */
function clientTypesOf(tables: Tables, text: TypeText): { declarations: string[]; nameOf: (port: Port) => string } {
  const declarations: string[] = [];
  const byBody = new Map<string, string>();
  const byOperations = new Map<Operation[], string>();
  const taken = new Set(["$BlobClient"]);
  for (const port of tables.service.ports) {
    if (byOperations.has(port.operations)) continue;
    const body = block(port.operations.map((operation) => methodOf(operation, tables, text)));
    if (!byBody.has(body)) {
      const name = firstFree(`$${identifier(port.name)}Client`, (each) => taken.has(each));
      taken.add(name);
      byBody.set(body, name);
      declarations.push(jsDoc(tables.docs.get(port)) + objectType(name, body));
    }
    byOperations.set(port.operations, byBody.get(body)!);
  }
  return { declarations, nameOf: (port) => byOperations.get(port.operations)! };
}

/** The options name the runtime's type of an interceptor, so that `port` alone decides which port is meant. */
function clientOptionTypes(portParameter: string, text: TypeText): string[] {
  const interceptor = `${text.runtime("$ClientInterceptor")}<SoapPorts[$Port]>`;
  return [
    `/** Wraps a client's calls. \`call\` is told apart by \`operation\`, and \`next\` gives what \`withResponse\` gives. */
export type $Interceptor<${portParameter}> = ${interceptor};`,
    `/** The options of \`createClient\`. */
export interface $ClientOptions<${portParameter}> extends ${text.runtime("SoapClientOptions")}<$Port, $Headers[$Port]> {
  /** Each wraps every call, the first outermost, and all outside the plugins. */
  interceptors?: ReadonlyArray<${interceptor}> | undefined;
}`,
  ];
}

function handlerTypes(portParameter: string, text: TypeText): string[] {
  const interceptor = `${text.runtime("$HandlerInterceptor")}<SoapPorts[$Port]>`;
  const released = `${text.runtime("SoapHandlerOptions")}<$Port>`;
  return [
    `/** One method for each operation. \`createHandler\` takes all or some of them. */
export type SoapImplementation<${portParameter}> = ${text.runtime("SoapService")}<SoapPorts[$Port]>;`,
    `/** Wraps a handler's methods. \`call\` is told apart by \`operation\`, and \`next\` gives the method's result. */
export type $MethodInterceptor<${portParameter}> = ${interceptor};`,
    `/** The options of \`createHandler\`. */
export interface $HandlerOptions<${portParameter}> extends ${released} {
  /** Each wraps every method, the first outermost. */
  interceptors?: ReadonlyArray<${interceptor}> | undefined;
  /** Guards, \`decryptRequest\`, \`encryptReply\` and \`log\`. Any other plugin is a \`TypeError\`. */
  plugins?: ReadonlyArray<${text.runtime("$HandlerPlugin")} | ${text.runtime("SoapPlugin")}> | undefined;
}`,
  ];
}

/**
 * `createClient` has one signature, so that a double's parameters get their types from it. A plain client fits either
 * branch of its result, so a double may return one. `SoapPlugin[]` beside `$Plugins` admits a list with a spread in it.
 */
function clientFunction(portParameter: string, maker: string, text: TypeText): EntryFunction {
  const plugin = text.runtime("SoapPlugin");
  return [
    `/** Makes a client. Nothing is sent before a method is called. */
export function createClient<${portParameter}, const $Plugins extends readonly ${plugin}[] = ${plugin}[]>(
  options?: $ClientOptions<$Port> & { plugins?: $Plugins | ${plugin}[] | undefined },
): [${text.runtime("$TakesBlobs")}<$Plugins[number]>] extends [never] ? SoapClient<$Port> : $BlobPorts[$Port]`,
    `return $${maker}($service, options);`,
  ];
}

function handlerFunction(portParameter: string): EntryFunction {
  return [
    `/** Makes a request handler. An operation that has no method is answered with a fault. */
export function createHandler<${portParameter}>(
  implementation: Partial<SoapImplementation<$Port>>,
  options?: $HandlerOptions<$Port>,
): (request: Request) => Promise<Response>`,
    "return $handlerFor($service, implementation, options);",
  ];
}

/** The declarations for a service's ports. All are exported, since a project that emits declarations must name them. */
export function printClient(tables: Tables, text: TypeText, server: boolean): EntryParts {
  const { ports } = tables.service;
  const { declarations, nameOf } = clientTypesOf(tables, text);
  const portParameter = `$Port extends keyof SoapPorts = ${quote(ports[0]!.name)}`;
  const blobClients = perPort(ports, (port) => `${text.runtime("$BlobClient")}<${nameOf(port)}>`);
  const headersOf = (port: Port): Field[] => port.operations.flatMap(({ input }) => input.headers ?? []);
  const headers = perPort(ports, (port) => byName(headersOf(port), text, true));
  const types = [
    ...declarations,
    `/** The client of each port. */\nexport interface SoapPorts ${perPort(ports, nameOf)}`,
    `/** The client of each port with \`mtom()\`, whose calls also take Blobs. */\nexport interface $BlobPorts ${blobClients}`,
    `/** The SOAP headers that each port's operations declare. */\nexport interface $Headers ${headers}`,
    `/** What \`createClient\` returns. */\nexport type SoapClient<${portParameter}> = SoapPorts[$Port];`,
    ...clientOptionTypes(portParameter, text),
  ];
  const maker = mayStream(tables) ? "clientFor" : "streamlessClientFor";
  const functions = [clientFunction(portParameter, maker, text)];
  const called = [maker];
  if (server) {
    types.push(...handlerTypes(portParameter, text));
    functions.push(handlerFunction(portParameter));
    called.push("handlerFor");
  }
  return { types, functions, called, tables: ["$service"] };
}
