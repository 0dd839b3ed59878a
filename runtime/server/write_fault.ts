import type { SoapCodecOptions } from "../api.ts";
import type { Encoding } from "../codec/codec.ts";
import { Encoder } from "../codec/encoder.ts";
import { slotOf } from "../codec/link.ts";
import type { SoapFault } from "../errors.ts";
import { reject } from "../refusals.ts";
import { type Envelope, wrapEnvelope } from "../soap/message_writer.ts";
import type { Field, Operation } from "../tables.ts";
import type { XmlElement } from "../element.ts";
import { isNcName, SOAP12 } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";

const SUBCODES = "urn:wsdl2ts:subcodes";
const TO_11 = new Map([["Sender", "Client"], ["Receiver", "Server"]]);
const TO_12 = new Map([["Client", "Sender"], ["Server", "Receiver"]]);
const CODES_12 = ["Sender", "Receiver", "MustUnderstand", "VersionMismatch", "DataEncodingUnknown"];

function writeDetail(encoder: Encoder, fault: SoapFault, declared: Field[]): string {
  if (fault.faultName === undefined) {
    const entries = fault.detail ?? [];
    if (!Array.isArray(entries)) return reject("must be XmlElement[] where there is no faultName", "detail");
    return entries.map((entry: XmlElement) => encoder.kept(entry)).join("");
  }
  const field = declared.find((field) => field.name === fault.faultName);
  return field
    ? encoder.property(slotOf(field), fault.detail)
    : reject("is not a fault of this operation", "faultName");
}

/** A fault's envelope and the HTTP status that its SOAP version gives it. */
export function writeFault(
  fault: SoapFault,
  ns: string,
  operation: Operation | undefined,
  options: SoapCodecOptions,
): [envelope: Envelope, status: number] {
  const encoder = new Encoder(options);
  const soap = encoder.prefix(ns, "soap");
  const wrap = (name: string, content: string): string => `<${name}>${content}</${name}>`;
  if (![fault.code, ...fault.subcodes].every((code) => isNcName(code))) reject("must be an XML name", "code");
  (operation?.output?.encoding as Encoding | undefined)?.write(encoder, ns);
  const detail = writeDetail(encoder, fault, operation?.faults ?? []);
  const reason = escapeXml(fault.reason);
  const actor = escapeXml(fault.actor ?? "");

  let content: string;
  let status = 500;
  if (ns === SOAP12) {
    // SOAP 1.2 has a closed set of codes; any other goes below Receiver, as the dotted parts of a 1.1 code do.
    const [head = "", ...dotted] = fault.code.split(".");
    const standard = TO_12.get(head) ?? head;
    const [code, ...subcodes] = CODES_12.includes(standard)
      ? [standard, ...dotted, ...fault.subcodes]
      : ["Receiver", fault.code, ...fault.subcodes];
    // JAX-WS refuses a subcode in no namespace.
    const ownNamespace = operation?.input.parts[0]?.ns || SUBCODES;
    const nested = subcodes.reduceRight(
      (inner, subcode) => wrap(`${soap}:Subcode`, wrap(`${soap}:Value`, encoder.qname(ownNamespace, subcode)) + inner),
      "",
    );
    content = wrap(`${soap}:Code`, wrap(`${soap}:Value`, `${soap}:${code}`) + nested) +
      wrap(`${soap}:Reason`, `<${soap}:Text xml:lang="en">${reason}</${soap}:Text>`) +
      (actor && wrap(`${soap}:Role`, actor)) + (detail && wrap(`${soap}:Detail`, detail));
    if (code === "Sender") status = 400;
  } else {
    content = wrap("faultcode", `${soap}:${[TO_11.get(fault.code) ?? fault.code, ...fault.subcodes].join(".")}`) +
      wrap("faultstring", reason) + (actor && wrap("faultactor", actor)) + (detail && wrap("detail", detail));
  }
  return [wrapEnvelope(encoder, ns, [], wrap(`${soap}:Fault`, content)), status];
}
