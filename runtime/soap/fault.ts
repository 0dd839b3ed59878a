import type { SoapCodecOptions, XmlElement } from "../api.ts";
import { Decoder } from "../codec/decoder.ts";
import { Encoder } from "../codec/encoder.ts";
import type { Struct } from "../codec/link.ts";
import { childElements } from "../codec/xml_element.ts";
import { DecodeError, SoapFault } from "../errors.ts";
import type { Field } from "../tables.ts";
import { XSI } from "../xml/names.ts";
import { XmlReader } from "../xml/reader.ts";

function child(parent: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return childElements(parent).find((element) => names.includes(element.name));
}

function textIn(element: XmlElement | undefined): string {
  return element?.children.filter((item) => typeof item === "string").join("") ?? "";
}

/** Decodes a captured element after all, by writing it out and reading it again. */
function decode(element: XmlElement, field: Field, options: SoapCodecOptions): unknown {
  const encoder = new Encoder({ limits: options.limits });
  const xml = encoder.raw({ ...element, name: "_", namespace: "" });
  const decoder = new Decoder({ fields: () => [{ ...field, name: "detail", local: "_", ns: "" }] }, options);
  new XmlReader(decoder, decoder.limits).write(`<_${encoder.declarations}${xml.slice(2)}`, true);
  return (decoder.frame.value as Struct)["detail"];
}

/** The error for a Fault element of either SOAP version. */
export function readFault(fault: XmlElement, status: number, declared: Field[], options: SoapCodecOptions): SoapFault {
  const codes: string[] = [];
  for (let code = child(fault, "faultcode", "Code"); code; code = child(code, "Subcode")) {
    codes.push(textIn(child(code, "Value") ?? code).trim().replace(/^[^:]*:/, ""));
  }
  const reason = child(fault, "faultstring", "Reason");
  const entries = childElements(child(fault, "detail", "Detail"));
  let known: { faultName: string; detail: unknown } | undefined;
  for (const entry of entries) {
    const alike = declared.filter((field) => (field.local ?? field.name) === entry.name);
    const field = alike.find((field) => field.ns === entry.namespace) ?? alike[0] ??
      declared.find(({ type }) => entry.attributes?.[`{${XSI}}type`] === `{${type.ns}}${type.local ?? type.name}`);
    try {
      known ??= field && { faultName: field.name, detail: decode(entry, field, options) };
    } catch (error) {
      // The fault matters more than the type of its detail, which stays XML.
      if (error instanceof DecodeError) options.onWarning?.(error);
    }
  }
  return new SoapFault({
    code: codes.shift() ?? "",
    subcodes: codes,
    reason: textIn(child(reason, "Text") ?? reason),
    detail: entries,
    status,
    ...known,
  });
}
