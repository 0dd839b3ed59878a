// Bindings of WSDL 1.1, with its SOAP 1.1, SOAP 1.2 and MIME extensions.
import { addTo, memo } from "../../runtime/objects.ts";
import { attribute, childrenOf, documentationOf } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import { addressingAction, headerSafe } from "./actions.ts";
import { ANY, type Binding, type BoundMessage, type BoundOperation, elementNamesOf, type Part } from "./model.ts";
import { elementOf, type Schema } from "./schema.ts";
import { type Context, type Definition, nameOf } from "./symbols.ts";

const SOAP_EXTENSION = /^http:\/\/schemas\.xmlsoap\.org\/wsdl\/soap(12)?\/?$/;

/** The SOAP extension elements of one name in `node`, also within MIME parts. */
function soap(node: XmlNode | undefined, local: string): XmlNode[] {
  return node?.children.flatMap((child) => {
    if (child.local === "multipartRelated" || child.local === "part") return soap(child, local);
    return child.local === local && SOAP_EXTENSION.test(child.ns) ? [child] : [];
  }) ?? [];
}

function mimePartsOf(node: XmlNode | undefined): BoundMessage["mimeParts"] {
  const related = node?.children.find(({ local }) => local === "multipartRelated");
  return childrenOf(related, "part").flatMap((part): BoundMessage["mimeParts"] => {
    // Several `content` elements are alternative types for one part.
    const [content] = childrenOf(part, "content");
    const [name, type = ""] = [attribute(content, "part"), attribute(content, "type")];
    return name ? [[name, /^[-+.\w]+\/[-+.\w]+$/.test(type) ? type : "application/octet-stream"]] : [];
  });
}

function partOf(schema: Schema, node: XmlNode, context: Context): Part {
  const name = attribute(node, "name") || "part";
  if (attribute(node, "element")) return { name, element: schema.elementNamed(node, "element", context) };
  const type = schema.typeOf(node, "type", {
    context,
    origin: { kind: "group", ns: context.ns, local: name, path: [] },
  });
  return {
    name,
    element: { ...elementOf({ ns: "", local: nameOf(node) }, type ?? ANY), doc: documentationOf(node) },
  };
}

/** One operation of a binding, and the same one in its port type. */
interface Pairing {
  schema: Schema;
  binding: Definition;
  portType: Definition;
  bound: XmlNode | undefined;
  abstract: XmlNode;
  /** The binding's style, for an operation that has none of its own. */
  style?: string | undefined;
}

/** A message's parts by name. Where two have one name, that is the first. */
const partsByName = memo((message: XmlNode) =>
  new Map(childrenOf(message, "part").reverse().map((part) => [attribute(part, "name"), part]))
);

function messageOf(pairing: Pairing, direction: "input" | "output", rpc: boolean): BoundMessage | undefined {
  const { schema, binding, portType, abstract } = pairing;
  const { symbols } = schema;
  const [bound] = childrenOf(pairing.bound, direction);
  const [body] = soap(bound, "body");
  const reference = childrenOf(abstract, direction)[0]!;
  const message = symbols.reference("message", reference, "message", portType.context, "the operation is left out");
  if (!message) return undefined;

  const mimeParts = mimePartsOf(bound);
  const elsewhere = new Set<XmlNode>();
  const headers = soap(bound, "header").flatMap((header) => {
    const holder = symbols.reference("message", header, "message", binding.context, "the header is left to $any");
    const node = holder && partsByName(holder.node).get(attribute(header, "part"));
    if (holder && !node) {
      const part = attribute(header, "part");
      const advice = symbols.suggest(header, part, () => partsByName(holder.node).keys(), "correct it");
      const problem = `message "${holder.local}" has no part "${part}", so the header is left to $any`;
      symbols.say("warning", header, `${problem}; ${advice}`);
    }
    if (!node || elsewhere.has(node)) return [];
    elsewhere.add(node);
    const part = partOf(schema, node, holder!.context);
    if (!attribute(node, "element")) part.element.ns = attribute(header, "namespace") ?? "";
    return [part];
  });

  const listed = attribute(body, "parts")?.split(/\s+/).filter(Boolean);
  const declared = childrenOf(message.node, "part");
  const unknown = listed?.find((name) => !partsByName(message.node).has(name));
  if (unknown) {
    const advice = symbols.suggest(body!, unknown, () => partsByName(message.node).keys(), "correct it");
    symbols.say(
      "warning",
      body!,
      `message "${message.local}" has no part "${unknown}", so \`parts\` is ignored; ${advice}`,
    );
  }
  const inBody = listed && !unknown ? new Set(listed) : undefined;
  const attached = new Set(mimeParts.map(([name]) => name));
  const parts = declared.filter((part) => {
    const name = attribute(part, "name") ?? "";
    return inBody ? inBody.has(name) : !elsewhere.has(part) && !attached.has(name);
  }).map((part) => partOf(schema, part, message.context));

  const encoded = attribute(body, "use")?.toLowerCase() === "encoded";
  // SOAP 1.1 section 7.1 wants the method's order; for literal messages the Basic Profile wants the message's.
  const order = new Set(attribute(abstract, "parameterOrder")?.split(/\s+/));
  if (rpc && encoded && parts.every(({ name }) => order.has(name))) {
    const places = new Map([...order].map((name, i) => [name, i]));
    parts.sort((a, b) => places.get(a.name)! - places.get(b.name)!);
  }
  const ns = attribute(body, "namespace") ?? portType.ns;
  const wrapper = rpc ? { ns, local: nameOf(abstract) + (direction === "output" ? "Response" : "") } : undefined;
  return { parts, headers, wrapper, encoded, mimeParts };
}

/** The part that `parameterOrder` does not list (section 2.4.6). Without that list, the first that is not also input. */
function returnPartOf(abstract: XmlNode, input: BoundMessage, output: BoundMessage): string | undefined {
  if (!output.wrapper || !output.encoded) return undefined;
  const parameters = attribute(abstract, "parameterOrder")?.split(/\s+/) ?? input.parts.map(({ name }) => name);
  return output.parts.find(({ name }) => !parameters.includes(name))?.name;
}

function operationOf(pairing: Pairing): BoundOperation[] {
  const { schema, portType, bound, abstract } = pairing;
  const name = attribute(abstract, "name") ?? "";
  if (!childrenOf(abstract, "input").length) {
    schema.symbols.say(
      "note",
      abstract,
      `operation "${name}" has no input, so a client cannot call it; it is left out`,
    );
    return [];
  }
  const [details] = soap(bound, "operation");
  const rpc = (attribute(details, "style") || pairing.style)?.toLowerCase() === "rpc";
  const twoWay = childrenOf(abstract, "output").length > 0;
  const input = messageOf(pairing, "input", rpc);
  const output = twoWay ? messageOf(pairing, "output", rpc) : undefined;
  if (!input || twoWay && !output) return [];

  const faults = childrenOf(abstract, "fault").flatMap((fault) => {
    const message = schema.symbols.reference(
      "message",
      fault,
      "message",
      portType.context,
      "the fault's detail is untyped",
    );
    const [part] = childrenOf(message?.node, "part");
    if (!part) return [];
    const faultName = attribute(fault, "name") || message!.local;
    const action = addressingAction(fault, portType.ns, [portType.local, name, "Fault", faultName]);
    const entry = partOf(schema, part, message!.context);
    const [details] = soap(childrenOf(bound, "fault").find((each) => attribute(each, "name") === faultName), "fault");
    if (!attribute(part, "element")) entry.element.ns = attribute(details, "namespace") ?? "";
    return [{ ...entry, name: faultName, action }];
  });
  if (abstract.children.find(({ local }) => local === "input" || local === "output")!.local === "output") {
    schema.symbols.say(
      "warning",
      abstract,
      `operation "${name}" has its output first, but is taken as a call from the client; put its input first`,
    );
  }
  const soapAction = attribute(details, "soapAction") ?? "";
  const [response] = childrenOf(abstract, "output");
  const request = childrenOf(abstract, "input")[0]!;
  const requestName = attribute(request, "name") || name + (twoWay ? "Request" : "");
  const operation = {
    name,
    doc: documentationOf(abstract) || documentationOf(bound),
    action: headerSafe(soapAction),
    addressingAction: addressingAction(request, portType.ns, [portType.local, requestName], soapAction),
    replyAction: response &&
      addressingAction(response, portType.ns, [portType.local, attribute(response, "name") || `${name}Response`]),
    returnPart: output && returnPartOf(abstract, input, output),
    input,
    output,
    faults,
  };
  return elementNamesOf(operation).every((each) => schema.symbols.isWritable(abstract, each)) ? [operation] : [];
}

function inputName(operation: XmlNode): string | undefined {
  return attribute(childrenOf(operation, "input")[0], "name");
}

/** A SOAP binding; `undefined` for any other, or where its port type is missing. */
export function bindingOfWsdl1(schema: Schema, binding: Definition): Binding | undefined {
  const { symbols } = schema;
  const [protocol] = soap(binding.node, "binding");
  if (!protocol) {
    symbols.say("note", binding.node, `binding "${binding.local}" is not SOAP and is skipped`);
    return undefined;
  }
  const portType = symbols.reference("portType", binding.node, "type", binding.context, "the binding is skipped");
  if (!portType) return undefined;

  const style = attribute(protocol, "style");
  const unbound = new Map<string | undefined, XmlNode[]>();
  for (const node of childrenOf(portType.node, "operation")) addTo(unbound, attribute(node, "name"), node);
  const operations = childrenOf(binding.node, "operation").flatMap((bound) => {
    // Overloaded operations are told apart by their inputs' names (section 2.5), else by their order.
    const alike = unbound.get(attribute(bound, "name")) ?? [];
    const named = alike.findIndex((node) => inputName(node) === inputName(bound));
    const [abstract] = alike.splice(named < 0 ? 0 : named, 1);
    if (abstract) return operationOf({ schema, binding, portType, bound, abstract, style });
    const name = attribute(bound, "name");
    const advice = symbols.suggest(bound, name, () => unbound.keys(), "correct it");
    symbols.say(
      "warning",
      bound,
      `port type "${portType.local}" has no operation "${name}", so it is left out; ${advice}`,
    );
    return [];
  });
  for (const node of [...unbound.values()].flat()) {
    symbols.say(
      "note",
      node,
      `operation "${attribute(node, "name")}" is not in binding "${binding.local}" and is left out`,
    );
  }
  return {
    doc: documentationOf(portType.node),
    overHttp: !/jms|smtp|mail|tcp|msmq|pipe/i.test(attribute(protocol, "transport") ?? ""),
    version: protocol.ns.includes("soap12") ? "1.2" : "1.1",
    operations,
  };
}

/** A port type that has no binding at all, bound as document/literal SOAP 1.1. */
export function assumeBinding(schema: Schema, portType: Definition): Binding {
  schema.symbols.say(
    "warning",
    portType.node,
    `port type "${portType.local}" has no binding, so document/literal SOAP 1.1 is assumed; name the WSDL that has the binding, if there is one`,
  );
  const operations = childrenOf(portType.node, "operation")
    .flatMap((abstract) => operationOf({ schema, binding: portType, portType, bound: undefined, abstract }));
  return { doc: documentationOf(portType.node), overHttp: true, version: "1.1", operations };
}
