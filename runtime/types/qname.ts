import { salvageQName } from "./salvage.ts";
import { reject } from "../refusals.ts";
import { isNcName, resolveName, splitName } from "../xml/names.ts";
import type { Simple } from "./simple.ts";

/** The end of the message for a value that only a prefix on its element would allow. */
const NEEDS_NO_DEFAULT = "a QName in no namespace cannot be written under a default namespace";

/** Whether an `EncodeError` is for a QName that could be written if there were no default namespace. */
export function needsNoDefault(error: Error): boolean {
  return error.message.endsWith(NEEDS_NO_DEFAULT);
}

/** `xsd:QName`, as `"{namespace}local"` */
export const QName: Simple = {
  name: "QName",
  read(text, context): string | undefined {
    const name = resolveName(text, context.scope);
    return name && isNcName(splitName(name)[1]) ? name : undefined;
  },
  write(value, context): string | undefined {
    if (typeof value !== "string") return undefined;
    const [ns, local] = splitName(value);
    if (!ns && context.defaultNamespace) reject(NEEDS_NO_DEFAULT);
    return isNcName(local) ? context.qname(ns, local) : undefined;
  },
  salvage: salvageQName,
  safe: true,
};
