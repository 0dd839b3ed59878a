// SOAP's processing model for header blocks: what must be understood, and what a Fault says of that.
import type { Recorded } from "../codec/archive.ts";
import { SoapFault } from "../errors.ts";
import { declaredHeader } from "../features/declared_parts.ts";
import { isMandatory } from "../soap/roles.ts";
import type { Operation } from "../tables.ts";
import type { XmlName } from "../xml/events.ts";
import { SOAP11, SOAP12 } from "../xml/names.ts";
import { escapeMarkup } from "../xml/text.ts";
import { isAddressing } from "./addressing.ts";
import type { ServedExchange } from "../http/served.ts";

/** A fault names no more blocks than this, so that it cannot be many times as large as the request. */
const MAX_NAMED_BLOCKS = 64;

/** Refuses a mandatory block that neither the handler, nor a step, nor one of the operations, nor the owner knows. */
export function checkUnderstood(blocks: Recorded[], operations: Operation[], exchange: ServedExchange): void {
  const { understands = [] } = exchange.options;
  if (understands === true) return;
  const isKnown = (name: XmlName): boolean =>
    isAddressing(name) || understands.includes(name.ns) || exchange.understood.includes(name.ns) ||
    operations.some(({ input }) => declaredHeader(input.headers ?? [], name));
  const unknown = blocks.filter(({ tag, values }) => isMandatory(tag, values) && !isKnown(tag)).map(({ tag }) => tag);
  if (!unknown.length) return;
  exchange.notUnderstood = unknown;
  throw new SoapFault({ code: "MustUnderstand", reason: `Header ${unknown[0]!.expanded} is not understood` });
}

/** An element of SOAP 1.2's that names another. */
function naming(element: string, { ns, local }: Pick<XmlName, "ns" | "local">): string {
  const qname = ns ? `xmlns:n="${escapeMarkup(ns, true)}" qname="n:${local}"` : `qname="${local}"`;
  return `<env:${element} xmlns:env="${SOAP12}" ${qname}/>`;
}

/** What SOAP 1.2 has a fault say of its reason (sections 5.4.7 and 5.4.8). */
export function faultBlocks({ version, notUnderstood = [] }: ServedExchange, fault: SoapFault): string[] {
  if (version !== "1.2") return [];
  if (fault.code === "MustUnderstand") {
    return notUnderstood.slice(0, MAX_NAMED_BLOCKS).map((name) => naming("NotUnderstood", name));
  }
  if (fault.code !== "VersionMismatch") return [];
  const supported = [SOAP12, SOAP11].map((ns) => naming("SupportedEnvelope", { ns, local: "Envelope" }));
  return [`<env:Upgrade xmlns:env="${SOAP12}">${supported.join("")}</env:Upgrade>`];
}
