// Checks the WS-Security signatures of a reply, and leaves of its tree only what may be read.
import { fitsHeader } from "../../soap/envelope_departures.ts";
import { isForActor } from "../../soap/roles.ts";
import type { Field } from "../../tables.ts";
import { attributeIn, elementAt, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import type { TrustedKey } from "../keys/public_keys.ts";
import { DS } from "../xmldsig/algorithms.ts";
import { checkSignatures, coveredNodes } from "../xmldsig/check.ts";
import { distrust } from "../xmldsig/distrust.ts";
import { setContent } from "../../xml/editing.ts";
import { isSection, keepSigned, type SignedReply } from "./checked_reply.ts";
import { isSecurity, isTimestamp, WSSE, WSU, WSU_ID } from "./names.ts";
import { checkTimestamp } from "./timestamps.ts";
import { tokenDereference } from "./token_transform.ts";

function ownSecurityOf({ header }: SignedReply): ElementNode {
  const [security, other] = nodesIn(header).filter((block) => isSecurity(block) && isForActor(block.tag, block.values));
  return security && !other ? security : distrust(`The reply has ${other ? "more than one" : "no"} Security header`);
}

/** Content may repeat an `id` of its own, but none that is WS-Security's. */
function checkIdsAreUnique({ index }: SignedReply): void {
  for (const node of index.nodes) {
    const id = attributeIn(node, node.tag.ns === DS ? "Id" : WSU_ID);
    if (id !== undefined) index.withId(id);
  }
}

/** What was signed as a unit, wherever it stands now. A signed Header or Security stands for its children too. */
function signedUnits(targets: ElementNode[], signed: Set<ElementNode>): ElementNode[] {
  const units = new Set(targets);
  for (const unit of units) {
    if (!isSection(unit, "Envelope") && !isSection(unit, "Header") && !isSecurity(unit)) continue;
    for (const child of nodesIn(unit)) if (signed.has(child)) units.add(child);
  }
  return [...units];
}

/** The blocks to read: none that is unsigned where one of its name is signed, and each declared one that is signed. */
function trustedBlocks(
  { header }: SignedReply,
  units: ElementNode[],
  signed: Set<ElementNode>,
  declared: Field[],
): ElementNode[] {
  // The namespace does not count, since the reader forgives a header that lacks it.
  const names = new Set(units.map(({ tag }) => tag.local));
  const blocks = nodesIn(header).filter((block) => signed.has(block) || !names.has(block.tag.local));
  const present = new Set(blocks.map(({ tag }) => tag.local));
  const moved = units.filter(({ tag, parent }) =>
    !present.has(tag.local) && !signed.has(parent!) && tag.ns !== WSSE && tag.ns !== WSU &&
    declared.some((field) => fitsHeader(tag, field) && tag.ns === (field.ns ?? ""))
  );
  return [...blocks, ...moved];
}

/** Throws a `SignatureError` unless trusted keys have signed the reply's Body, and any Timestamp. */
export async function checkEnvelope(
  reply: SignedReply,
  keys: TrustedKey[],
  requireTimestamp: boolean,
): Promise<Set<ElementNode>> {
  const { index, header, body } = reply;
  const security = ownSecurityOf(reply);
  checkIdsAreUnique(reply);
  const parts = await checkSignatures(nodesIn(security, DS, "Signature"), index, keys, tokenDereference(index, keys));
  const signed = coveredNodes(parts);
  if (!signed.has(body)) distrust("The reply has no signature of its Body");

  const units = signedUnits(parts.map(({ target }) => elementAt(target)), signed);
  // The signature of another reply would bring that one's headers and Timestamp along.
  if (units.some((unit) => unit !== body && isSection(unit, "Body"))) distrust("The reply has more than one Body");
  if (units.some((unit) => unit !== header && isSection(unit, "Header"))) {
    distrust("The reply has more than one Header");
  }
  // A signed Timestamp counts wherever it has been moved to.
  const timestamps = [...nodesIn(security), ...units].filter(isTimestamp);
  if (requireTimestamp && !timestamps.length) distrust("The reply has no Timestamp");
  for (const timestamp of timestamps) {
    if (!signed.has(timestamp)) distrust("The Timestamp is not signed");
    checkTimestamp(timestamp);
  }
  setContent(header!, trustedBlocks(reply, units, signed, reply.declaredHeaders));
  keepSigned(reply, signed);
  return signed;
}
