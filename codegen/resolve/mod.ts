import { someOf } from "../../runtime/features/suggest.ts";
import { entryOf } from "../../runtime/objects.ts";
import { SOAP_ENCODING } from "../../runtime/xml/names.ts";
import { type Diagnostic, WsdlError } from "../diagnostics.ts";
import { type Documents, schemaRoots, wsdlRoots } from "../load/documents.ts";
import { attribute, childrenOf, isOfWsdl2, wsdlVersion } from "../load/namespaces.ts";
import { APACHE_SOAP } from "../load/standard_schemas.ts";
import { positionOf, type XmlNode } from "../load/xml.ts";
import { indexSchemas } from "./index_schemas.ts";
import type { Binding, BoundPort, ComplexType, Model, SimpleType } from "./model.ts";
import { policyReader } from "./policy.ts";
import { canBeMet, policyAdvice } from "./policy_advice.ts";
import { lookAlikesIn, whyNoPort } from "./port_problems.ts";
import { prefixesIn } from "./prefixes.ts";
import { Schema } from "./schema.ts";
import { type Definition, Symbols } from "./symbols.ts";
import { assumeBinding, bindingOfWsdl1 } from "./wsdl1.ts";
import { bindingOfWsdl2 } from "./wsdl2.ts";

function indexWsdls(symbols: Symbols, roots: XmlNode[]): void {
  for (const root of roots) {
    const context = { ns: attribute(root, "targetNamespace") ?? "" };
    for (const link of [...childrenOf(root, "import"), ...childrenOf(root, "include")]) {
      symbols.follow(link, context.ns);
    }
    for (const kind of ["message", "portType", "interface", "binding", "service"]) {
      for (const node of childrenOf(root, kind)) symbols.define(kind, node, context);
    }
  }
}

/** The SOAP ports of all services, then the SOAP bindings that no port uses. Those that are not for HTTP come last. */
function portsOf(schema: Schema, roots: XmlNode[]): BoundPort[] {
  const { symbols } = schema;
  const ports: BoundPort[] = [];
  /** Each binding, by the service whose interface it takes, or by itself where it has its own. */
  const bindings = new Map<Definition, Map<Definition | undefined, Binding | undefined>>();
  const bindingOf = (definition: Definition, service?: Definition): Binding | undefined => {
    const isWsdl2 = isOfWsdl2(definition.node);
    const owner = isWsdl2 && !attribute(definition.node, "interface") ? service : definition;
    const byOwner = entryOf(bindings, definition, () => new Map());
    if (!byOwner.has(owner)) {
      byOwner.set(owner, isWsdl2 ? bindingOfWsdl2(schema, definition, service) : bindingOfWsdl1(schema, definition));
    }
    return byOwner.get(owner);
  };
  const policiesOf = policyReader(roots, canBeMet);
  const add = (definition: Definition, service?: Definition, node = definition.node): void => {
    const binding = bindingOf(definition, service);
    if (!binding) return;
    const name = attribute(node, "name") || definition.local;
    const address = attribute(node, "address") ??
      attribute(node.children.find(({ local }) => local === "address"), "location");
    ports.push({ service: service?.local ?? "", name, address, node, binding });
    for (const names of lookAlikesIn(binding)) {
      const message = `operations ${
        someOf(names, JSON.stringify)
      } have the same request and action, so a server cannot tell them apart`;
      symbols.say("warning", definition.node, `${message}; give each its own soapAction`);
    }
    const advice = policyAdvice([node, definition.node].flatMap(policiesOf), binding);
    if (advice) symbols.say("note", node, `the policy of port "${name}" asks for ${advice}`);
    if (!binding.overHttp) {
      const scheme = /^[a-z][.a-z]*(?=:)/.exec(address ?? "")?.[0];
      const transport = scheme && !scheme.startsWith("http") ? scheme : "a transport other than HTTP";
      symbols.say("note", node, `port "${name}" is for ${transport}, which is not supported; use a port for HTTP`);
    }
  };

  for (const service of symbols.all("service")) {
    for (const node of [...childrenOf(service.node, "port"), ...childrenOf(service.node, "endpoint")]) {
      const definition = symbols.reference("binding", node, "binding", service.context, "the port is skipped");
      if (definition) add(definition, service, node);
    }
  }
  for (const definition of symbols.all("binding")) if (!bindings.has(definition)) add(definition);
  if (bindings.size) {
    return [
      ...ports.filter(({ binding }) => binding.overHttp),
      ...ports.filter(({ binding }) => !binding.overHttp),
    ];
  }
  return symbols.all("portType").map((portType) => ({
    service: "",
    name: portType.local,
    node: portType.node,
    binding: assumeBinding(schema, portType),
  }));
}

/** Resolves a service's documents into one model. */
export function resolveModel(documents: Documents, diagnostics: Diagnostic[], nesting: number): Model {
  const symbols = new Symbols(documents, diagnostics);
  const roots = wsdlRoots(documents).filter(wsdlVersion);
  indexWsdls(symbols, roots);
  indexSchemas(symbols);

  const schema = new Schema(symbols, nesting);
  const types = symbols.all("type").map((definition) => schema.type(definition) as SimpleType | ComplexType);
  const elements = symbols.all("element").map((definition) => schema.element(definition));
  const ports = portsOf(schema, roots);
  const encodingTypes = [{ ns: SOAP_ENCODING, local: "Array" }, { ns: APACHE_SOAP, local: "Map" }]
    .map((name) => schema.type(symbols.get("type", name)!) as ComplexType);
  schema.fillAll();

  const { entry, schemas } = documents;
  if (entry === schemas[0] && !elements.length && !types.length) {
    throw new WsdlError("declares no element and no type; name the schema that does", positionOf(entry));
  }
  if (!ports.length && entry !== schemas[0]) {
    const [link, failure] = [...documents.failures][0] ?? [];
    const message = failure ?? whyNoPort(symbols);
    throw new WsdlError(message, positionOf(link ?? entry));
  }
  if (ports.length && ports.every(({ binding }) => !binding.operations.length)) {
    symbols.say("warning", entry, "the service has no operations, so its client has no methods");
  }
  return {
    ports,
    types,
    elements,
    documentPrefixes: schemas.length ? prefixesIn([...schemaRoots(documents)]) : undefined,
    groups: symbols.all("group").map(({ ns, local }) => ({ ns, local })),
    encodingTypes,
    identities: schema.identities,
  };
}
