import { type Recorded, recordedChildren } from "../codec/archive.ts";
import { faultText, untypedDetail } from "./envelope_departures.ts";
import { DecodeError, SoapFault } from "../errors.ts";
import type { Struct } from "../objects.ts";
import type { Field, Operation } from "../tables.ts";
import type { XmlElement } from "../element.ts";
import { childElements } from "../xml/tree.ts";
import type { MessageReader } from "./message_reader.ts";

/**
 * What `Operation.readDetail` is: it finds a declared fault among a detail's entries, which it gets in both forms.
 * @ignore
 */
export type DetailReader = (
  reader: MessageReader,
  recorded: Recorded[],
  entries: XmlElement[],
  declared: Field[],
) => { faultName: string; detail: unknown } | undefined;

function child(parent: XmlElement | undefined, ...names: string[]): XmlElement | undefined {
  return childElements(parent).find((element) => names.includes(element.name));
}

/** The fault matters more than the types of its headers, which stay XML where they cannot be decoded. */
function headersOfFault(reader: MessageReader): Struct {
  try {
    return reader.soapHeaders();
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    reader.state.options.onWarning?.(error);
    return { $any: reader.keep(recordedChildren(reader.envelope.header)) };
  }
}

/** The error for a Fault element of either SOAP version. */
export function readFault(recorded: Recorded, status: number, operation: Operation, reader: MessageReader): SoapFault {
  const [fault] = reader.keep([recorded]);
  const codes: string[] = [];
  for (let code = child(fault, "faultcode", "Code"); code; code = child(code, "Subcode")) {
    codes.push(faultText(child(code, "Value") ?? code).trim().replace(/^[^:]*:/, ""));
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
  const actor = child(fault, "faultactor", "Role") ?? child(fault, "Node");
  const untyped = untypedDetail(holder);
  const error = new SoapFault({
    code,
    subcodes,
    reason: faultText(child(reason, "Text") ?? reason),
    detail: untyped,
    actor: actor && faultText(actor).trim(),
    status,
    ...readDetail?.(reader, recordedEntries, entries, operation.faults!),
  });
  return Object.assign(error, { details: entries.length ? entries : untyped, soapHeaders: headersOfFault(reader) });
}
