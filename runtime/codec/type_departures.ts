// What is made of an `xsi:type` or an `xsi:nil` that is not written as XML Schema has it.
import type { Reading } from "./codec.ts";
import type { Shape } from "../tables.ts";
import { isXsi, resolveName, type Scope, XSD } from "../xml/names.ts";

/** Whether an attribute makes its element nil. The drafts called it `null`, and Python and .NET print `True`. */
export function saysNil(ns: string, local: string, value: string): boolean {
  return (local === "nil" || local === "null") && isXsi(ns) && /^\s*(true|1)\s*$/i.test(value);
}

/** The expanded name in an `xsi:type`. Where its prefix is not declared, its local name stands for it. */
export function typeNameIn(value: string, scope: Scope): string {
  return resolveName(value, scope) ?? value.slice(value.lastIndexOf(":") + 1);
}

/** The name that a simple type has in XML Schema 1.0. SOAP encoding and the drafts have theirs in other namespaces. */
export function modernTypeName(type: string): string {
  const inXsd = type.replace(/^\{.*\/(XMLSchema|soap\/encoding\/)\}/, `{${XSD}}`);
  return inXsd.replace(/\}base64$/, "}base64Binary");
}

/** An unknown subtype is the only one of its local name, of which `alike` are all; else it is the declared type. */
export function readUnknownSubtype(reading: Reading, type: string, alike: Shape[], declared: Shape): Shape {
  const found = alike.length === 1 ? alike[0]! : declared;
  reading.warn(`unknown type ${type}, read as ${found.name}`, "", { kind: "type" });
  return found;
}

/** For `anyType`, a name in no namespace is the only type of that local name. `alike` are their expanded names. */
export function readUnqualifiedType(reading: Reading, type: string, alike: string[]): string | undefined {
  const [name, other] = new Set(alike);
  if (!name || other) return undefined;
  reading.warn(`unknown type ${type}, read as ${name}`, "", { kind: "type" });
  return name;
}

/** An abstract type is read as any other. */
export function reportAbstract(reading: Reading, { name }: Shape): void {
  reading.warn(`${name} is abstract`, "", { kind: "type" });
}
