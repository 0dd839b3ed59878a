// What a handler does of WS-Addressing: it reads a request's headers, and answers them.
import { type Recorded, recordedChildren } from "../codec/archive.ts";
import type { XmlElement } from "../element.ts";
import type { SoapFault } from "../errors.ts";
import type { Addressing } from "../http/served.ts";
import { own, type Struct } from "../objects.ts";
import type { Operation } from "../tables.ts";
import type { XmlName } from "../xml/events.ts";
import { SOAP11, SOAP12, WSA, WSA_2004 } from "../xml/names.ts";
import { escapeMarkup } from "../xml/text.ts";

/** Whether a header block is one of WS-Addressing's. */
export function isAddressing({ ns, local }: XmlName): boolean {
  return (ns === WSA || ns === WSA_2004) && /^(Action|MessageID|RelatesTo|To|From|ReplyTo|FaultTo)$/.test(local);
}

function recordedText({ children }: Recorded): string {
  return children.filter((child) => typeof child === "string").join("").trim();
}

/** A caller must not be able to plant the protocols' blocks, or the service's own, in a reply (SOAP binding, 7.2). */
function mayBeReturned({ name, namespace = "" }: XmlElement, operation: Operation | undefined): boolean {
  if ([SOAP11, SOAP12, WSA, WSA_2004].includes(namespace) || name === "Security" || name === "EncryptedHeader") {
    return false;
  }
  return !operation?.output?.headers?.some((header) => (header.local ?? header.name) === name);
}

/** The reference parameters of a ReplyTo or FaultTo. The version of 2004 also has reference properties. */
function referenceParametersOf(endpoint: Recorded | undefined): Recorded[] {
  return recordedChildren(endpoint)
    .filter(({ tag }) => tag.ns === endpoint!.tag.ns && /^Reference(Parameters|Properties)$/.test(tag.local))
    .flatMap(recordedChildren);
}

/** A request uses WS-Addressing where it has an Action. `keep` turns recorded elements into `XmlElement`s. */
export function addressingOf(blocks: Recorded[], keep: (elements: Recorded[]) => XmlElement[]): Addressing | undefined {
  const find = (local: string): Recorded | undefined =>
    blocks.find(({ tag }) => tag.local === local && isAddressing(tag));
  const action = find("Action");
  if (!action) return undefined;
  const messageId = find("MessageID");
  const faultTo = find("FaultTo");
  const replyParameters = keep(referenceParametersOf(find("ReplyTo")));
  return {
    ns: action.tag.ns,
    action: recordedText(action),
    messageId: messageId && recordedText(messageId),
    replyParameters,
    faultParameters: faultTo ? keep(referenceParametersOf(faultTo)) : replyParameters,
  };
}

/** The reference parameters as header blocks of a reply (SOAP binding, section 2.3). */
export function returnedParameters(
  addressing: Addressing,
  operation: Operation | undefined,
  fault?: SoapFault,
): XmlElement[] {
  const given = fault ? addressing.faultParameters : addressing.replyParameters;
  const parameters = given.filter((parameter) => mayBeReturned(parameter, operation));
  if (addressing.ns !== WSA) return parameters;
  return parameters.map((parameter) => ({
    ...parameter,
    attributes: { ...parameter.attributes, [`{${WSA}}IsReferenceParameter`]: "true" },
  }));
}

function replyActionOf({ ns, action }: Addressing, operation: Operation | undefined, fault?: SoapFault): string {
  // Tables of the first release have no actions for replies. Most stacks name them so.
  if (!fault) return operation?.replyAction ?? `${action.replace(/Request$/, "")}Response`;
  const declared = operation?.faultActions?.find((_, i) => operation.faults?.[i]?.name === fault.faultName);
  return declared ?? (ns === WSA ? `${ns}/soap/fault` : `${ns}/fault`);
}

/** The local names of the blocks in a namespace that a method has given, as declared headers or in `$any`. */
function givenNamesIn(soapHeaders: Struct, ns: string, operation: Operation | undefined): string[] {
  const declared = operation?.output?.headers?.filter((header) =>
    header.ns === ns && own(soapHeaders, header.name) !== undefined
  );
  const others = [soapHeaders["$any"] ?? []].flat() as XmlElement[];
  return [
    ...declared?.map(({ name, local = name }) => local) ?? [],
    ...others.filter(({ namespace }) => namespace === ns).map(({ name }) => name),
  ];
}

/** The reply's Action, RelatesTo and To, except those that the method has given in `soapHeaders`. */
export function addressingBlocks(
  addressing: Addressing,
  soapHeaders: Struct,
  operation: Operation | undefined,
  fault?: SoapFault,
): string[] {
  const { ns, messageId } = addressing;
  const given = givenNamesIn(soapHeaders, ns, operation);
  const texts = {
    Action: replyActionOf(addressing, operation, fault),
    RelatesTo: messageId,
    // Only the version of 2004 requires a To.
    To: ns === WSA_2004 ? `${ns}/role/anonymous` : undefined,
  };
  const blocks: string[] = [];
  for (const [name, text] of Object.entries(texts)) {
    if (!text || /\p{Cc}/u.test(text) || given.includes(name)) continue;
    blocks.push(`<wsa:${name} xmlns:wsa="${ns}">${escapeMarkup(text)}</wsa:${name}>`);
  }
  return blocks;
}
