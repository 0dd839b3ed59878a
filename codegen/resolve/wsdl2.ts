// SOAP bindings of WSDL 2.0 (part 2, section 5).
import { addTo } from "../../runtime/objects.ts";
import { attribute, childrenOf, documentationOf, extensionAttribute, flag } from "../load/namespaces.ts";
import type { XmlNode } from "../load/xml.ts";
import { addressingAction, headerSafe } from "./actions.ts";
import type { Binding, BoundMessage, BoundOperation, Part } from "./model.ts";
import type { Schema } from "./schema.ts";
import type { Context, Definition } from "./symbols.ts";

function referenceOf(node: XmlNode): string | undefined {
  return attribute(node, "ref")?.replace(/.*:/, "");
}

/** The element that `node` names, unless it has one of the tokens `#any`, `#none` and `#other`. */
function partsOf(schema: Schema, node: XmlNode, context: Context): Part[] {
  if (/^#|^$/.test(attribute(node, "element") ?? "")) return [];
  const element = schema.elementNamed(node, "element", context);
  return schema.symbols.isWritable(node, element.local) ? [{ name: element.local, element }] : [];
}

/** An interface and all that it extends. */
function lineageOf(schema: Schema, start: Definition): Definition[] {
  const all = new Set([start]);
  for (const { node, context } of all) {
    for (const text of attribute(node, "extends")?.split(/\s+/) ?? []) {
      const name = schema.symbols.nameAt(node, text, context);
      const base = schema.symbols.find("interface", name, node, "its operations are left out");
      if (base) all.add(base);
    }
  }
  return [...all];
}

/** A SOAP binding; `undefined` for any other. One that names no interface takes that of `service`. */
export function bindingOfWsdl2(schema: Schema, binding: Definition, service?: Definition): Binding | undefined {
  const { symbols } = schema;
  if (!/\/soap(1[12])?$/.test(attribute(binding.node, "type") ?? "")) {
    symbols.say("note", binding.node, `binding "${binding.local}" is not SOAP and is skipped`);
    return undefined;
  }
  const owner = attribute(binding.node, "interface") ? binding : service;
  const main = owner &&
    symbols.reference("interface", owner.node, "interface", owner.context, "the binding is skipped");
  if (!main) return undefined;
  const lineage = lineageOf(schema, main);
  const faults = lineage.flatMap(({ node, context }) =>
    childrenOf(node, "fault").flatMap((fault) =>
      partsOf(schema, fault, context).map((part) => ({ ...part, name: attribute(fault, "name") ?? part.name }))
    )
  );
  const boundByName = new Map<string | undefined, XmlNode[]>();
  for (const node of childrenOf(binding.node, "operation")) addTo(boundByName, referenceOf(node), node);

  const operationOf = (node: XmlNode, { context, local, ns }: Definition): BoundOperation[] => {
    const name = attribute(node, "name") ?? "";
    const [input] = childrenOf(node, "input");
    const [output] = childrenOf(node, "output");
    if (!input || /\/(robust-)?out-[-\w]+$/.test(attribute(node, "pattern") ?? "")) {
      symbols.say("note", node, `operation "${name}" starts at the server, so a client cannot call it; it is left out`);
      return [];
    }
    const bound = boundByName.get(name)?.[0];
    const messageOf = (message: XmlNode): BoundMessage => ({
      parts: partsOf(schema, message, context),
      open: /^#(any|other)$/.test(attribute(message, "element") ?? "#other"),
      headers: childrenOf(bound, message.local).flatMap(({ children }) => children)
        .filter((child) => child.local === "header" && child.ns.endsWith("/soap"))
        .flatMap((header) => {
          const mustUnderstand = flag(header, "mustUnderstand");
          return partsOf(schema, header, binding.context).map((part) => ({ ...part, mustUnderstand }));
        }),
      encoded: false,
      mimeParts: [],
    });
    const soapAction = extensionAttribute(bound, "action") ?? "";
    const raised = new Map(childrenOf(node, "outfault").map((fault) => [referenceOf(fault), fault]));
    return [{
      name,
      doc: documentationOf(node),
      action: headerSafe(soapAction),
      addressingAction: addressingAction(input, ns, [local, name + (output ? "Request" : "")], soapAction),
      replyAction: output && addressingAction(output, ns, [local, `${name}Response`]),
      input: messageOf(input),
      output: output && messageOf(output),
      faults: faults.filter((fault) => raised.has(fault.name)).map((fault) => ({
        ...fault,
        action: addressingAction(raised.get(fault.name)!, ns, [local, `${name}Response`, fault.name]),
      })),
    }];
  };
  return {
    doc: documentationOf(main.node),
    overHttp: true,
    version: extensionAttribute(binding.node, "version") === "1.1" ? "1.1" : "1.2",
    operations: lineage.flatMap((each) =>
      childrenOf(each.node, "operation").flatMap((node) => operationOf(node, each))
    ),
  };
}
