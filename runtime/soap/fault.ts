import type { XmlElement } from "../api.ts";
import { childElements } from "../codec/xml_element.ts";
import { SoapFault } from "../errors.ts";
import type { Operation } from "../tables.ts";
import { isBlank } from "../xml/text.ts";
import type { MessageReader } from "./envelope.ts";

function child(parent: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return childElements(parent).find((element) => names.includes(element.name));
}

function textIn(element: XmlElement | undefined): string {
  return element?.children.filter((item) => typeof item === "string").join("") ?? "";
}

/** The error for a Fault element of either SOAP version. */
export function readFault(fault: XmlElement, status: number, operation: Operation, reader: MessageReader): SoapFault {
  const codes: string[] = [];
  for (let code = child(fault, "faultcode", "Code"); code; code = child(code, "Subcode")) {
    codes.push(textIn(child(code, "Value") ?? code).trim().replace(/^[^:]*:/, ""));
  }
  const reason = child(fault, "faultstring", "Reason");
  const holder = child(fault, "detail", "Detail");
  const entries = childElements(holder);
  const [code = "", ...subcodes] = codes;
  return new SoapFault({
    code,
    subcodes,
    reason: textIn(child(reason, "Text") ?? reason),
    // PHP puts text straight into the detail, which then stands for itself.
    detail: isBlank(textIn(holder)) ? entries : [holder],
    status,
    ...operation.readDetail?.(reader, entries, operation.faults!),
  });
}
