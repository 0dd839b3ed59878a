// Writes a Fault element, in either SOAP version.
import type { Encoding } from "../codec/codec.ts";
import type { Encoder } from "../codec/encoder.ts";
import { slotOf } from "../codec/link.ts";
import type { XmlElement } from "../element.ts";
import type { SoapFault } from "../errors.ts";
import { STATUSES_WITHOUT_BODY } from "../http/body.ts";
import { reject } from "../refusals.ts";
import type { Envelope } from "../soap/message.ts";
import { wrapEnvelope } from "../soap/message_writer.ts";
import type { Field, Operation } from "../tables.ts";
import { isNcName, SOAP11, SOAP12, splitName } from "../xml/names.ts";
import { escapeXml } from "../xml/text.ts";

/** A code or a subcode. Its namespace is empty where the fault has given none. */
type FaultCode = [ns: string, local: string];

/** For a code of the service's own, where the operation has no namespace to offer. */
const SUBCODES = "urn:wsdl2ts:subcodes";
const TO_11 = /* @__PURE__ */ new Map([["Sender", "Client"], ["Receiver", "Server"]]);
const TO_12 = /* @__PURE__ */ new Map([["Client", "Sender"], ["Server", "Receiver"]]);
const CODES_11 = ["Client", "Server", "MustUnderstand", "VersionMismatch"];
const CODES_12 = ["Sender", "Receiver", "MustUnderstand", "VersionMismatch", "DataEncodingUnknown"];

function elementOf(name: string, content: string): string {
  return `<${name}>${content}</${name}>`;
}

function faultCodeOf(name: string): FaultCode {
  const [ns, local] = splitName(name);
  if (!isNcName(local)) reject('must be an XML name, or "{namespace}name"', "code");
  return [ns === SOAP11 || ns === SOAP12 ? "" : ns, local];
}

/**
 * SOAP 1.1 has one code. A subcode in a namespace takes its place, as WS-Security and WS-Addressing have it. Only SOAP's
 * own codes may be in the envelope's namespace (Basic Profile R1004).
 */
function code11(encoder: Encoder, codes: FaultCode[], ownNamespace: string): string {
  const start = Math.max(codes.findIndex(([ns]) => ns), 0);
  const [ns] = codes[start]!;
  const [head = "", ...rest] = codes.slice(start).flatMap(([, local]) => local.split("."));
  const standard = TO_11.get(head) ?? head;
  if (!ns && CODES_11.includes(standard)) return encoder.qname(SOAP11, [standard, ...rest].join("."));
  return encoder.qname(ns || ownNamespace, [head, ...rest].join("."));
}

/** SOAP 1.2 has a closed set of codes. Any other goes below Receiver, and the dotted parts of a 1.1 code go below it. */
function codes12(codes: FaultCode[]): [standard: string, subcodes: FaultCode[]] {
  const [[ns, local], ...subcodes] = codes as [FaultCode, ...FaultCode[]];
  const [head = "", ...dotted] = local.split(".");
  const standard = TO_12.get(head) ?? head;
  if (ns || !CODES_12.includes(standard)) return ["Receiver", codes];
  return [standard, [...dotted.map((part): FaultCode => ["", part]), ...subcodes]];
}

function writeDetail(encoder: Encoder, fault: SoapFault, declared: Field[]): string {
  if (fault.faultName === undefined) {
    const entries = fault.detail ?? [];
    if (!Array.isArray(entries)) return reject("must be XmlElement[] where there is no faultName", "detail");
    return entries.map((entry: XmlElement) => encoder.kept(entry)).join("");
  }
  const field = declared.find((field) => field.name === fault.faultName);
  if (!field) return reject("is not a fault of this operation", "faultName");
  return encoder.property(slotOf(field), fault.detail);
}

function checkedStatus(status: number): number {
  const hasBody = status >= 200 && status <= 599 && !STATUSES_WITHOUT_BODY.includes(status);
  return hasBody && Number.isInteger(status) ? status : reject("must be an HTTP status with a body", "replyStatus");
}

/** A fault's envelope, and its `replyStatus` or else the HTTP status that its SOAP version gives it. */
export function writeFault(
  encoder: Encoder,
  fault: SoapFault,
  ns: string,
  operation: Operation | undefined,
): [envelope: Envelope, status: number] {
  const soap = encoder.prefix(ns, "soap");
  const codes = [fault.code, ...fault.subcodes].map(faultCodeOf);
  (operation?.output?.encoding as Encoding | undefined)?.write(encoder, ns);
  const detail = writeDetail(encoder, fault, operation?.faults ?? []);
  const reason = escapeXml(fault.reason);
  const actor = escapeXml(fault.actor ?? "");
  // JAX-WS refuses a code in no namespace.
  const ownNamespace = operation?.input.parts[0]?.ns || SUBCODES;

  let content: string;
  let status = 500;
  if (ns === SOAP12) {
    const [code, subcodes] = codes12(codes);
    const nested = subcodes.reduceRight((inner, [codeNamespace, local]) => {
      const value = elementOf(`${soap}:Value`, encoder.qname(codeNamespace || ownNamespace, local));
      return elementOf(`${soap}:Subcode`, value + inner);
    }, "");
    content = elementOf(`${soap}:Code`, elementOf(`${soap}:Value`, `${soap}:${code}`) + nested);
    content += elementOf(`${soap}:Reason`, `<${soap}:Text xml:lang="en">${reason}</${soap}:Text>`);
    if (actor) content += elementOf(`${soap}:Role`, actor);
    if (detail) content += elementOf(`${soap}:Detail`, detail);
    if (code === "Sender") status = 400;
  } else {
    content = elementOf("faultcode", code11(encoder, codes, ownNamespace)) + elementOf("faultstring", reason);
    if (actor) content += elementOf("faultactor", actor);
    if (detail) content += elementOf("detail", detail);
  }
  const envelope = wrapEnvelope(encoder, ns, [], elementOf(`${soap}:Fault`, content));
  return [envelope, checkedStatus(fault.replyStatus ?? status)];
}
