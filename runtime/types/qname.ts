import { reject } from "../errors.ts";
import type { Shape } from "../tables.ts";
import { NCNAME, resolveName, splitName } from "../xml/names.ts";

/** `xsd:QName`, as `"{namespace}local"` */
export const QName: Shape = {
  name: "QName",
  read(text, decoder): string | undefined {
    const name = resolveName(text, decoder.scope);
    return name && NCNAME.test(splitName(name)[1]) ? name : undefined;
  },
  write(value, encoder): string | undefined {
    if (typeof value !== "string") return undefined;
    const [ns, local] = splitName(value);
    if (!ns && encoder.defaultNamespace) reject("a QName in no namespace cannot be written under a default namespace");
    return NCNAME.test(local) ? encoder.qname(ns, local) : undefined;
  },
  safe: true,
};
