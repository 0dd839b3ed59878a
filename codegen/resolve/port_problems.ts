// What to say of a service that cannot be called, or not in full.
import { addTo } from "../../runtime/objects.ts";
import type { Binding, BoundOperation } from "./model.ts";
import type { Symbols } from "./symbols.ts";

/** Why a WSDL has no port. */
export function whyNoPort(symbols: Symbols): string {
  const bindings = symbols.all("binding");
  const broken = bindings.find(({ node }) =>
    node.children.some(({ local, ns }) => local === "binding" && /\/soap(12)?\/?$/.test(ns))
  );
  if (broken) {
    return `has no port type for its SOAP binding "${broken.local}", so there is nothing to call; import the WSDL that has it`;
  }
  return bindings.length
    ? "has no SOAP binding, but only others such as plain HTTP; call that with fetch, or ask for a SOAP port"
    : "has no SOAP binding, so there is nothing to call; name the WSDL that has the service";
}

/** All that a request shows of its operation. */
function requestKeyOf({ action, input: { wrapper, parts, open } }: BoundOperation): string {
  return JSON.stringify([action, wrapper, open, parts.map(({ element }) => [element.ns, element.local])]);
}

/** The names of a binding's operations whose requests look alike, in groups. */
export function lookAlikesIn({ operations }: Binding): string[][] {
  const groups = new Map<string, string[]>();
  for (const operation of operations) addTo(groups, requestKeyOf(operation), operation.name);
  return [...groups.values()].filter((names) => new Set(names).size > 1);
}
