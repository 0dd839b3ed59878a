// Collects the global components of all schemas (XML Schema part 1, section 4.2).
import { entryOf } from "../../runtime/objects.ts";
import { schemaRoots, wsdlRoots } from "../load/documents.ts";
import { attribute, childrenOf, isSchema, wsdlVersion } from "../load/namespaces.ts";
import { standardSchemas } from "../load/standard_schemas.ts";
import type { XmlNode } from "../load/xml.ts";
import { checkSpelling } from "./spelling.ts";
import type { Context, Symbols } from "./symbols.ts";

const KINDS = new Map([
  ["simpleType", "type"],
  ["complexType", "type"],
  ["element", "element"],
  ["attribute", "attribute"],
  ["group", "group"],
  ["attributeGroup", "attributeGroup"],
]);

/** Defines the components of every schema that is named or led to, then the standard ones. */
export function indexSchemas(symbols: Symbols): void {
  const visited = new Map<XmlNode, Set<string>>();
  const ofDocuments = schemaRoots(symbols.documents);

  function define(parent: XmlNode, context: Context, replace: boolean): void {
    for (const child of parent.children) {
      if (KINDS.has(child.local) && attribute(child, "name")) {
        symbols.define(KINDS.get(child.local)!, child, context, replace);
      }
    }
  }

  function visit(node: XmlNode, includer = "", standard = false): void {
    const own = attribute(node, "targetNamespace");
    const ns = own || includer;
    const seen = entryOf(visited, node, () => new Set<string>());
    if (seen.has(ns)) return;
    seen.add(ns);
    if (wsdlVersion(node)) {
      for (
        const child of [
          ...childrenOf(node, "types").flatMap((types) => types.children),
          ...node.children.filter(isSchema),
        ]
      ) {
        const imported = child.local === "import" ? symbols.follow(child, ns) : undefined;
        if (imported) visit(imported);
        else if (isSchema(child)) visit(child);
      }
      return;
    }
    if (!isSchema(node)) return symbols.say("warning", node, "is neither a schema nor a WSDL, and is ignored");

    const context: Context = {
      ns,
      chameleon: !own && !!includer,
      qualifiedElements: attribute(node, "elementFormDefault") === "qualified",
      qualifiedAttributes: attribute(node, "attributeFormDefault") === "qualified",
      standard,
      forDocuments: ofDocuments.has(node),
    };
    if (!standard) checkSpelling(symbols, node);
    define(node, context, false);
    for (const link of node.children) {
      const target = symbols.follow(link, link.local === "import" ? "" : ns);
      if (target) visit(target, link.local === "import" ? "" : ns);
      if (link.local === "redefine" || link.local === "override") define(link, context, true);
    }
  }

  for (const root of [...wsdlRoots(symbols.documents), ...symbols.documents.schemas]) visit(root);
  for (const schema of standardSchemas()) visit(schema, "", true);
}
