// Checks the WS-Security signature of a message that has been read into a tree.
import { fromBase64 } from "../../bytes/base64.ts";
import { type Bytes, bytesOf } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";
import { factsOf } from "../../codec/tag_facts.ts";
import { SoapError } from "../../errors.ts";
import { entryOf } from "../../objects.ts";
import { isOwnSecurity, isTimestamp, WSU, WSU_ID } from "./tokens.ts";
import { isSoap } from "../../soap/versions.ts";
import { attributeOf } from "../../xml/events.ts";
import { XMLNS } from "../../xml/names.ts";
import { digestOf, DS, EXCLUSIVE, RSA, SIGNATURE_METHODS } from "../xmldsig/algorithms.ts";
import { canonicalize } from "../xmldsig/canonical.ts";
import { nodesFrom, nodesIn, type SignableNode, trimmedText } from "../xmldsig/nodes.ts";

/** A reply is not signed by a trusted certificate, has been changed, or is out of date. */
export class SignatureError extends SoapError {
  /** The class's name. */
  override name = "SignatureError";
  /** What every copy of this class has in common. */
  protected static override readonly wsdl2tsClass: string = "SignatureError";
}

/** How far the sender's clock may be ahead, and how long a Timestamp with no Expires lasts. */
const CLOCK_SKEW_MS = 60_000;
const DEFAULT_LIFETIME_MS = 300_000;

/** Each prefix costs time at every element, and anybody can write a list. */
const MAX_INCLUSIVE_PREFIXES = 256;

/** Refuses a reply. */
export function distrust(message: string): never {
  throw new SignatureError(message);
}

/** The one element of a list. With two, another reader might take the other. */
function single(nodes: SignableNode[], what: string): SignableNode {
  return nodes.length === 1 ? nodes[0]! : distrust(`The reply has ${nodes.length ? "more than one" : "no"} ${what}`);
}

function signaturePart(parent: SignableNode, local: string): SignableNode {
  return single(nodesIn(parent, DS, local), `${local} in its ${parent.tag.local}`);
}

function algorithmOf({ tag, values }: SignableNode): string {
  return attributeOf(tag, values, "Algorithm") ?? "";
}

function refuseAlgorithm(method: SignableNode): never {
  return distrust(`The ${method.tag.local} ${JSON.stringify(algorithmOf(method).slice(0, 200))} is not supported`);
}

function hashOf(method: SignableNode, kind: "signature" | "digest"): string {
  return SIGNATURE_METHODS.find((each) => each[kind] === algorithmOf(method))?.hash ?? refuseAlgorithm(method);
}

/** An element in the canonical form that a CanonicalizationMethod or a Transform asks for. */
function canonicalBy(method: SignableNode, element: SignableNode): string {
  if (algorithmOf(method) !== EXCLUSIVE) refuseAlgorithm(method);
  const [list] = nodesIn(method, EXCLUSIVE, "InclusiveNamespaces");
  const prefixes = (list && attributeOf(list.tag, list.values, "PrefixList"))?.match(/\S+/g) ?? [];
  if (prefixes.length > MAX_INCLUSIVE_PREFIXES) distrust("The signature lists too many prefixes");
  return canonicalize(element, prefixes.map((prefix) => prefix === "#default" ? "" : prefix));
}

/** The elements that have each id. Content may repeat an `id` of its own, but none that is WS-Security's. */
function indexIds(nodes: SignableNode[]): Map<string, Set<SignableNode>> {
  const holders = new Map<string, Set<SignableNode>>();
  for (const node of nodes) {
    node.tag.attributes.forEach(({ ns, local }, i) => {
      if (/^id$/i.test(local) && ns !== XMLNS) entryOf(holders, node.values[i]!, () => new Set()).add(node);
    });
  }
  for (const { tag, values } of nodes) {
    const id = attributeOf(tag, values, tag.ns === DS ? "Id" : WSU_ID);
    if (id !== undefined && holders.get(id)!.size > 1) distrust("The reply repeats an id");
  }
  return holders;
}

/** Each Reference of a signature, with the element that it points to. */
function targetsOf(signature: SignableNode, holders: Map<string, Set<SignableNode>>): Map<SignableNode, SignableNode> {
  const references = nodesIn(signaturePart(signature, "SignedInfo"), DS, "Reference");
  return new Map(references.map((reference) => {
    const uri = attributeOf(reference.tag, reference.values, "URI") ?? "";
    const [target, rival] = /^#./.test(uri) ? holders.get(uri.slice(1)) ?? [] : [];
    if (!target) distrust("The signature refers to something other than an id of the reply");
    if (rival) distrust("The reply repeats an id");
    return [reference, target];
  }));
}

/** What the reply says of its key does not matter: each trusted one is tried. */
async function checkSigner(signature: SignableNode, publicKeys: Bytes[]): Promise<void> {
  const signedInfo = signaturePart(signature, "SignedInfo");
  const hash = hashOf(signaturePart(signedInfo, "SignatureMethod"), "signature");
  const signed = bytesOf(canonicalBy(signaturePart(signedInfo, "CanonicalizationMethod"), signedInfo));
  const value = new Uint8Array(fromBase64(trimmedText(signaturePart(signature, "SignatureValue"))) ?? []);
  for (const publicKey of publicKeys) {
    const key = await webCrypto().importKey("spki", publicKey, { name: RSA, hash }, false, ["verify"]);
    if (await webCrypto().verify(RSA, key, value, signed).catch(() => false)) return;
  }
  distrust("The signature is not that of a trusted certificate");
}

async function checkDigest(reference: SignableNode, target: SignableNode): Promise<void> {
  const xml = canonicalBy(signaturePart(signaturePart(reference, "Transforms"), "Transform"), target);
  const digest = await digestOf(hashOf(signaturePart(reference, "DigestMethod"), "digest"), xml);
  if (digest !== trimmedText(signaturePart(reference, "DigestValue")).replace(/\s/g, "")) {
    distrust(`The reply's ${target.tag.local} is not what was signed`);
  }
}

/** A Timestamp's Created or Expires, if it has that. WS-Security has times in UTC, whether or not they say so. */
function timeIn(timestamp: SignableNode, local: string): number | undefined {
  const [text] = nodesIn(timestamp, WSU, local).map(trimmedText);
  if (text === undefined) return undefined;
  const time = Date.parse(/Z$|[-+]\d\d:\d\d$/.test(text) ? text : `${text}Z`);
  if (!/^\d{4}-\d\d-\d\dT/.test(text) || isNaN(time)) distrust(`The Timestamp's ${local} is not a time`);
  return time;
}

function checkTimestamp(timestamp: SignableNode): void {
  const created = timeIn(timestamp, "Created");
  let expires = timeIn(timestamp, "Expires");
  if (created !== undefined) {
    if (created > Date.now() + CLOCK_SKEW_MS) distrust("The Timestamp is in the future; check both clocks");
    expires ??= created + DEFAULT_LIFETIME_MS;
  }
  // One with neither time says nothing of its age, and so counts as expired.
  if (expires === undefined || expires <= Date.now()) distrust("The Timestamp has expired; check both clocks");
}

/** Signed content that says `href="#a"` must not get its value from an `id="a"` that anybody could have added. */
function checkReferences(all: SignableNode[], signed: Set<SignableNode>): void {
  const valueOf = ({ tag, values }: SignableNode, kind: "id" | "reference"): string | undefined => {
    const index = factsOf(tag, values)[kind];
    return index === undefined ? undefined : values[index]!.trim().replace(/^#/, "");
  };
  const unsignedIds = new Set(all.filter((node) => !signed.has(node)).map((node) => valueOf(node, "id")));
  unsignedIds.delete(undefined);
  for (const node of signed) {
    if (unsignedIds.has(valueOf(node, "id"))) distrust("The reply repeats an id");
    if (unsignedIds.has(valueOf(node, "reference"))) distrust("The reply refers to an element that is not signed");
  }
}

/**
 * Throws a `SignatureError` unless one trusted key has signed the envelope's Body, and any Timestamp with it. It leaves
 * only the Header and the Body, and no unsigned header block that has the name of something signed.
 */
export async function checkSignature(envelope: SignableNode, publicKeys: Bytes[]): Promise<void> {
  if (envelope.tag.local !== "Envelope" || !isSoap(envelope.tag)) distrust("The reply is not an Envelope");
  const sections = (local: string): SignableNode[] => nodesIn(envelope).filter(({ tag }) => tag.local === local);
  const body = single(sections("Body"), "Body");
  const security = single(
    sections("Header").flatMap((header) => nodesIn(header)).filter(isOwnSecurity),
    "Security header",
  );
  const all = nodesFrom(envelope);
  const holders = indexIds(all);

  const signatures = nodesIn(security, DS, "Signature").filter((each) =>
    [...targetsOf(each, holders).values()].includes(body)
  );
  const signature = single(signatures, "signature of its Body");
  await checkSigner(signature, publicKeys);
  const targets = targetsOf(signature, holders);
  for (const [reference, target] of targets) await checkDigest(reference, target);

  const signed = new Set([...targets.values()].flatMap(nodesFrom));
  // A signed Timestamp counts wherever it has been moved to.
  for (const timestamp of [...nodesIn(security), ...targets.values()].filter(isTimestamp)) {
    if (!signed.has(timestamp)) distrust("The Timestamp is not signed");
    checkTimestamp(timestamp);
  }
  checkReferences(all, signed);

  const names = new Set([...targets.values()].map(({ tag }) => tag.local));
  for (const header of sections("Header")) {
    header.content = nodesIn(header).filter((block) => signed.has(block) || !names.has(block.tag.local));
  }
  envelope.content = [...sections("Header"), body];
}
