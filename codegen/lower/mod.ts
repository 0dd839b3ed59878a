import { mandatory } from "../../runtime/features/mandatory.ts";
import { encoded, swa, typedDetail, typedHeaders, xmlElement } from "../../runtime/mod.ts";
import {
  ALL_BUT,
  type Field,
  type Message,
  type Operation,
  type Port,
  type Service,
  type Vocabulary,
  WHOLE_VALUE,
} from "../../runtime/tables.ts";
import { isNcName } from "../../runtime/xml/names.ts";
import { startOf, WsdlError } from "../diagnostics.ts";
import type { Documents } from "../load/documents.ts";
import type { XmlNode } from "../load/xml.ts";
import type { GenerateOptions } from "../options.ts";
import type { Identity } from "../resolve/identity.ts";
import type { Binding, BoundMessage, BoundOperation, Model, Part, QName, Type } from "../resolve/model.ts";
import { unknownName } from "../suggest.ts";
import { assignKeys, occurring, structOf } from "./content.ts";
import { addExtras } from "./lossless.ts";
import { firstFree, tally } from "./names.ts";
import { type Notes, Shapes } from "./shapes.ts";

/** A service as the runtime takes it, with what else printing and the commands need. */
export interface Tables extends Notes {
  /** It has no ports where the input is a schema alone. */
  service: Service;
  /** Set where schemas are named for documents. */
  vocabulary: Vocabulary | undefined;
  /** Every global element, for the add-on `elements`. */
  allElements: Vocabulary | undefined;
  /** What the tables were made from, for the add-on `wsdl`. */
  documents?: Documents;
  /** The name of the WSDL service that each port is in. */
  serviceNames: Map<Port, string>;
  /** The name that each port of the WSDL has in the tables, by the element that declares the port. */
  portNames: Map<XmlNode, string>;
  /** Global elements that are valid when empty, for samples of wildcards that need a declared element. */
  fillers: QName[];
  /** The identity constraints that samples must keep to, by the local names of their fields. */
  identities: Map<string, Identity>;
  /** Makes the same tables anew, with all facets and with their documentation in them. */
  forJson(): Tables;
}

/** Whether there is anything to call. A schema alone has nothing. */
export function hasService({ service, vocabulary }: Tables): boolean {
  return service.ports.length > 0 || !vocabulary;
}

/** Every operation of a service, once. The ports of one binding share theirs. */
export function operationsOf({ ports }: Service): Operation[] {
  return [...new Set(ports.map((port) => port.operations))].flat();
}

function fieldsOf(shapes: Shapes, parts: Part[]): Field[] {
  const fields = parts.map(({ name, element, occurs, mustUnderstand }) => {
    const field = occurring(shapes.fieldOf(element, element.doc, name), occurs?.min ?? 1, occurs?.max ?? 1);
    return mustUnderstand ? Object.assign(field, { mark: mandatory }) : field;
  });
  return assignKeys(fields) as Field[];
}

function lowerMessage(shapes: Shapes, bound: BoundMessage, isInput = false): Message {
  const { wrapper, parts } = bound;
  const message: Message = { parts: fieldsOf(shapes, parts) };
  if (wrapper) {
    // An encoded call has no optional parts, so null is how it leaves one out.
    if (isInput && bound.encoded) { for (const part of message.parts) part.nillable = true; }
    const type = { patchKey: wrapper.local, ...structOf(message.parts), ...bound.encoded && { unordered: true } };
    if (shapes.lossless) addExtras(type);
    message.parts = [{
      name: WHOLE_VALUE,
      local: wrapper.wireName ?? wrapper.local,
      ...wrapper.ns && { ns: wrapper.ns },
      type,
    }];
  } else if (bound.open) message.parts = [{ name: WHOLE_VALUE, type: xmlElement, repeated: true, any: [ALL_BUT] }];
  else if (parts.length === 1) message.parts = [shapes.fieldOf(parts[0]!.element, "", WHOLE_VALUE)];

  // Some WSDLs call every header's part the same; the elements then tell them apart.
  const counts = tally(bound.headers.map(({ name }) => name));
  const headers = bound.headers.map((header) =>
    counts.get(header.name)! > 1 ? { ...header, name: header.element.local } : header
  );
  if (headers.length) Object.assign(message, { headers: fieldsOf(shapes, headers), readHeaders: typedHeaders });
  if (!parts.length && !bound.open) message.empty = true;
  if (bound.encoded) message.encoding = encoded;
  return message;
}

function lowerOperation(shapes: Shapes, bound: BoundOperation, name: string, isServed: boolean): Operation {
  const { action, addressingAction, replyAction, input, output, faults, doc } = bound;
  const returned = output?.parts.find(({ name }) => name === bound.returnPart)?.element;
  const operation: Operation = {
    name,
    action,
    ...addressingAction !== action && { addressingAction },
    ...isServed && replyAction && { replyAction },
    ...isServed && faults.length && { faultActions: faults.map((fault) => fault.action!) },
    ...isServed && returned && { returnPart: returned.wireName ?? returned.local },
    input: lowerMessage(shapes, input, true),
    ...output && { output: lowerMessage(shapes, output) },
    ...faults.length && { faults: fieldsOf(shapes, faults), readDetail: typedDetail },
    ...input.mimeParts.length && { mime: swa, mimeParts: input.mimeParts },
  };
  if (doc) shapes.notes.docs.set(operation, doc);
  return operation;
}

/** Each operation with its method's name. A client with a `then` would be taken for a promise. */
function methodsOf({ operations }: Binding): Array<[string, BoundOperation]> {
  const taken = new Set<string>();
  const declared = new Set(operations.map(({ name }) => name));
  const tried = new Map<string, number>();
  return operations.map((operation) => {
    const renamed = operation.name === "then";
    const isTaken = (name: string): boolean => taken.has(name) || renamed && declared.has(name);
    const name = firstFree(renamed ? "then_" : operation.name, isTaken, renamed ? undefined : tried);
    taken.add(name);
    return [name, operation];
  });
}

function canBeEmpty(type: Type): boolean {
  if (type.kind !== "complex") return type.kind === "any" || type.kind === "builtIn" && type.name === "string";
  const { content, text, abstract, attributes } = type;
  const isOptional = !content?.min || "particles" in content && content.particles.every(({ min }) => !min);
  return isOptional && !text && !abstract && !attributes.some(({ required }) => required);
}

function withNotes(tables: Tables): Tables {
  for (const [table, doc] of tables.docs) {
    if (!("operations" in table)) {
      Object.assign(table, { doc: doc.replace(/[ \t]+/g, " ").replace(/ ?\n ?/g, "\n").trim() });
    }
  }
  for (const shape of tables.related) shape.related = true;
  return tables;
}

/** Lowers a model to tables. They are ready to use as they are, without printing. */
export function lowerModel(model: Model, options: GenerateOptions): Tables {
  const wanted = options.operations;
  const bindings = new Set(model.ports.map(({ binding }) => binding));
  const { documentPrefixes: prefixes } = model;
  const globals = model.elements.filter(({ abstract, local }) => !abstract && isNcName(local));
  const roots = prefixes ? globals : [];
  const all = [...bindings].flatMap(methodsOf).flatMap(([method, { name }]) => [method, name])
    .concat(roots.map(({ local }) => local));
  const unknown = wanted?.find((name) => !all.includes(name));
  if (unknown !== undefined) {
    throw new WsdlError(unknownName(bindings.size ? "operation" : "element", unknown, all), startOf(options.wsdl));
  }

  const isWanted = ([method, { name }]: [string, BoundOperation]): boolean =>
    !wanted || wanted.includes(method) || wanted.includes(name);
  const shapes = new Shapes(model, options);
  const lowered = new Map<Binding, Operation[]>();
  const serviceNames = new Map<Port, string>();
  const portNames = new Map<XmlNode, string>();
  const taken = new Set<string>();
  for (const { service, name, address, node, binding } of model.ports) {
    const operations = lowered.get(binding) ?? methodsOf(binding)
      .filter(isWanted)
      .map(([method, operation]) => lowerOperation(shapes, operation, method, !!options.server));
    lowered.set(binding, operations);
    const unique = firstFree(taken.has(name) && service ? `${service}.${name}` : name, (each) => taken.has(each));
    taken.add(unique);
    portNames.set(node, unique);
    if (wanted && !operations.length) continue;
    const port: Port = { name: unique, version: binding.version, ...address && { address }, operations };
    serviceNames.set(port, service);
    if (binding.doc) shapes.notes.docs.set(port, binding.doc);
  }
  // Where only operations are named, the documents that they carry are still all known.
  const named = roots.filter(({ local }) =>
    wanted?.includes(local) && ![...lowered.values()].flat().some(({ name }) => name === local)
  );
  const elements = (named.length ? named : roots).map((element) => shapes.fieldOf(element, element.doc, WHOLE_VALUE));
  const allElements = options.with?.includes("elements")
    ? { elements: globals.map((each) => shapes.fieldOf(each, each.doc, WHOLE_VALUE)), prefixes: prefixes ?? {} }
    : undefined;
  if (options.subtypes) shapes.keepSubtypes(options.subtypes, model.types);
  else if (!wanted) model.types.forEach((type) => shapes.of(type));
  const isEncoded = [...lowered.values()].flat().some(({ input, output }) => input.encoding ?? output?.encoding);
  shapes.finish(isEncoded ? model.encodingTypes : []);
  const fillers = model.elements.filter(({ abstract, type, fixed }) =>
    !abstract && fixed === undefined && canBeEmpty(type)
  );
  const service: Service = { format: 1, ports: [...serviceNames.keys()] };
  // A reply for an operation that was left out must not pass for a result under another name.
  const leftOut = [...bindings].flatMap(methodsOf).filter((method) => !isWanted(method))
    .flatMap(([, { output }]) => (output?.wrapper ?? output?.parts[0]?.element)?.local ?? []);
  if (leftOut.length) service.leftOut = [...new Set(leftOut)];
  return {
    ...shapes.notes,
    service,
    vocabulary: prefixes && { elements, prefixes },
    allElements,
    serviceNames,
    portNames,
    fillers,
    identities: model.identities,
    forJson: () => withNotes(lowerModel(model, { ...options, validate: true, server: false })),
  };
}
