// Checks the WS-Security signatures of a message, and leaves of its tree only what may be read.
import { isForActor } from "../../soap/roles.ts";
import { setContent } from "../../xml/editing.ts";
import type { XmlName } from "../../xml/events.ts";
import { XML } from "../../xml/names.ts";
import { attributeIn, elementAt, type ElementNode, nodesFrom, nodesIn, trimmedText } from "../../xml/nodes.ts";
import type { TrustOptions } from "../keys/options.ts";
import { DS } from "../xmldsig/algorithms.ts";
import { checkSignatures, coveredNodes, type SignedPart } from "../xmldsig/check.ts";
import { currentTime } from "../xmldsig/clock.ts";
import { distrust } from "../xmldsig/distrust.ts";
import { applySignedAttributes } from "../xmldsig/signed_scopes.ts";
import { carriedCertificates, trustOf } from "../xmldsig/trust.ts";
import { isSecurity, isTimestamp, WSSE, WSU_ID, X509 } from "./names.ts";
import { isSection } from "./received.ts";
import { type Findings, keepSigned, type SignedMessage } from "./signed_content.ts";
import { checkTimestamp } from "./timestamps.ts";
import { tokenDereference } from "./token_transform.ts";

/** The options of `verifyReply`. */
export type VerifyOptions = TrustOptions & {
  /** Refuse a message that has no signed Timestamp. Default: false. */
  requireTimestamp?: boolean;
  /** The local name of the header block that holds the Signature. Default: the Security header. */
  holder?: string;
  /** Whom that header is for. Default: the node at which the message ends. */
  actor?: string;
};

/** What the signatures of a message vouch for. */
export interface EnvelopeFindings extends Findings {
  /** The header block that holds the signatures. */
  holder: ElementNode;
  parts: SignedPart[];
  /** What was signed as a unit, wherever it stands now. */
  units: ElementNode[];
}

/** Where the two sides differ. */
export interface SideRules {
  /** Of the parts that trusted keys have signed, those that count. */
  counted(parts: SignedPart[]): SignedPart[];
  /** Of the signed units that are neither header blocks nor within something signed, those to read as header blocks all the same. */
  restored(moved: ElementNode[], holder: ElementNode): ElementNode[];
}

function holderIn({ header, subject }: SignedMessage, { holder, actor }: VerifyOptions): ElementNode {
  const isHolder = (block: ElementNode): boolean => holder ? block.tag.local === holder : isSecurity(block);
  const [found, other] = nodesIn(header).filter((block) =>
    isHolder(block) && isForActor(block.tag, block.values, actor)
  );
  if (found && !other) return found;
  return distrust(`The ${subject} has ${other ? "more than one" : "no"} ${holder ?? "Security"} header`);
}

/** Content may repeat an `id` of its own, but none that is WS-Security's. */
function checkIdsAreUnique({ index }: SignedMessage): void {
  for (const node of index.nodes) {
    const id = attributeIn(node, node.tag.ns === DS ? "Id" : WSU_ID);
    if (id !== undefined) index.withId(id);
  }
}

/** The certificates in a BinarySecurityToken or a KeyIdentifier, in base64. */
function certificateTokensIn(holder: ElementNode): string[] {
  return nodesFrom(holder).filter((node) => node.tag.ns === WSSE && attributeIn(node, "ValueType") === X509)
    .map(trimmedText).filter(Boolean);
}

/** A signed Envelope, Header or Security stands for its children too. */
function signedUnits(targets: ElementNode[], signed: Set<ElementNode>): ElementNode[] {
  const units = new Set(targets);
  for (const unit of units) {
    if (!isSection(unit, "Envelope") && !isSection(unit, "Header") && !isSecurity(unit)) continue;
    for (const child of nodesIn(unit)) if (signed.has(child)) units.add(child);
  }
  return [...units];
}

/** The signature of another message would bring that one's headers and Timestamp along. */
function checkSections({ header, body, subject }: SignedMessage, units: ElementNode[]): void {
  for (const [local, section] of [["Body", body], ["Header", header]] as const) {
    const isOther = (unit: ElementNode): boolean => unit !== section && isSection(unit, local);
    if (units.some(isOther)) distrust(`The ${subject} has more than one ${local}`);
  }
}

function checkTimestamps({ header, subject }: SignedMessage, found: EnvelopeFindings, options: VerifyOptions): void {
  const securities = nodesIn(header, WSSE, "Security").filter(({ tag, values }) =>
    isForActor(tag, values, options.actor)
  );
  // A signed Timestamp counts wherever it has been moved to.
  const timestamps = [...securities.flatMap((security) => nodesIn(security)), ...found.units].filter(isTimestamp);
  if (options.requireTimestamp && !timestamps.length) distrust(`The ${subject} has no Timestamp`);
  for (const timestamp of timestamps) {
    if (!found.signed.has(timestamp)) distrust("The Timestamp is not signed");
    checkTimestamp(timestamp, currentTime(options).getTime());
  }
}

/** The id by which a header block is signed belongs to no schema, so the decoder is not to call it unknown. */
function excuseIds(block: ElementNode): void {
  const isId = ({ expanded }: XmlName): boolean => [`{${XML}}id`, "Id", "ID", "id"].includes(expanded);
  if (!block.tag.attributes.some(isId)) return;
  const attributes = block.tag.attributes.map((name) => isId(name) ? { ...name, isInherited: true } : name);
  block.tag = { ...block.tag, attributes, memo: undefined };
}

/** The blocks to read: none that is unsigned where one of its name is signed. */
function trustedBlocks(
  header: ElementNode,
  { units, signed, holder }: EnvelopeFindings,
  rules: SideRules,
): ElementNode[] {
  // The namespace does not count, since the reader forgives a header that lacks it.
  const names = new Set(units.map(({ tag }) => tag.local));
  const blocks = nodesIn(header).filter((block) => signed.has(block) || !names.has(block.tag.local));
  const moved = units.filter(({ parent }) => parent !== header && !signed.has(parent!));
  return [...blocks, ...rules.restored(moved, holder)];
}

/** The check that throws a `SignatureError` unless trusted keys have signed a message's Body, and any Timestamp. */
export function envelopeCheckOf(
  options: VerifyOptions,
): (message: SignedMessage, rules: SideRules) => Promise<EnvelopeFindings> {
  const trust = trustOf(options);
  return async (message, rules) => {
    const { index, header, body, subject } = message;
    const holder = holderIn(message, options);
    checkIdsAreUnique(message);
    const signatures = nodesIn(holder, DS, "Signature");
    const keys = await trust([...certificateTokensIn(holder), ...carriedCertificates(signatures)]);
    const parts = rules.counted(await checkSignatures(signatures, index, keys, tokenDereference(index, keys)));
    const signed = coveredNodes(parts);
    if (!signed.has(body)) distrust(`The ${subject} has no signature of its Body`);

    const found = { holder, parts, signed, units: signedUnits(parts.map(({ target }) => elementAt(target)), signed) };
    checkSections(message, found.units);
    checkTimestamps(message, found, options);
    parts.forEach(applySignedAttributes);
    const blocks = trustedBlocks(header!, found, rules);
    blocks.filter((block) => signed.has(block)).forEach(excuseIds);
    keepSigned(message, signed);
    setContent(header!, blocks.filter((block) => signed.has(block) || !signed.has(header!)));
    return found;
  };
}
