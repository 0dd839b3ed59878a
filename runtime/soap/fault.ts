import type { XmlElement } from "../api.ts";
import { type Recorded, recordedChildren } from "../codec/archive.ts";
import { SoapFault } from "../errors.ts";
import type { Field, Operation } from "../tables.ts";
import { isBlank } from "../xml/text.ts";
import { childElements } from "../xml/tree.ts";
import type { MessageReader } from "./message_reader.ts";

/** What `Operation.readDetail` is: it finds a declared fault among a detail's entries, which it gets in both forms. */
export type DetailReader = (
  reader: MessageReader,
  recorded: Recorded[],
  entries: XmlElement[],
  declared: Field[],
) => { faultName: string; detail: unknown } | undefined;

function child(parent: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return childElements(parent).find((element) => names.includes(element.name));
}

function textIn(element: XmlElement | undefined): string {
  return element?.children.filter((item) => typeof item === "string").join("") ?? "";
}

/** The error for a Fault element of either SOAP version. */
export function readFault(recorded: Recorded, status: number, operation: Operation, reader: MessageReader): SoapFault {
  const [fault] = reader.keep([recorded]);
  const codes: string[] = [];
  for (let code = child(fault, "faultcode", "Code"); code; code = child(code, "Subcode")) {
    codes.push(textIn(child(code, "Value") ?? code).trim().replace(/^[^:]*:/, ""));
  }
  const reason = child(fault, "faultstring", "Reason");
  const holder = child(fault, "detail", "Detail");
  const entries = childElements(holder);
  const [code = "", ...subcodes] = codes;
  const detail = recordedChildren(recorded).find(({ tag }) => tag.local === holder?.name);
  const recordedEntries = recordedChildren(
    detail && reader.state.encoding ? reader.state.archive.resolve(detail) : detail,
  );
  const readDetail = operation.readDetail as DetailReader | undefined;
  return new SoapFault({
    code,
    subcodes,
    reason: textIn(child(reason, "Text") ?? reason),
    // PHP puts text straight into the detail, which then stands for itself.
    detail: isBlank(textIn(holder)) ? entries : [holder],
    status,
    ...readDetail?.(reader, recordedEntries, entries, operation.faults!),
  });
}
