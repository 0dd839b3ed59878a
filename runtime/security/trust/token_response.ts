// Reads a token service's answer (WS-Trust 1.3 section 4.4).
import { fromBase64 } from "../../bytes/base64.ts";
import type { Bytes } from "../../bytes/bytes.ts";
import { refuse } from "../../limits.ts";
import { canonicalDeclaration } from "../../xml/markup.ts";
import { lookUp } from "../../xml/names.ts";
import { attributeIn, type ElementNode, inheritedBy, nodesFrom, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { writtenXml } from "../../xml/source.ts";
import { assertionIdOf } from "../wss/issued_tokens.ts";
import { WSSE, WSU } from "../wss/names.ts";
import { utcTimeOf } from "../wss/timestamps.ts";
import { unwrappedKeyOf, withOneFailure } from "../xmlenc/decryption.ts";
import type { KeyUnwrapper } from "../xmlenc/key_transport.ts";
import { isEncryptedKey } from "../xmlenc/names.ts";
import { computedKey } from "./computed_key.ts";
import { keyTypeUriOf, type TokenDemand } from "./token_request.ts";

/** A token from a token service. `sign` takes it as it is. */
export interface IssuedSecurityToken {
  /** The token's XML: a SAML assertion, or an EncryptedData that only the service can read. */
  token: string;
  /** The id that a signature names the token by. */
  tokenId?: string | undefined;
  /** The SecurityTokenReference that the token service wants the token named by, as XML. */
  tokenReference?: string | undefined;
  /** The proof key. A bearer token has none, and nor has a token that names your certificate. */
  secret?: Uint8Array | undefined;
  /** When the token expires, if the token service says so. */
  expires?: Date | undefined;
}

const DEFAULT_KEY_BITS = 256;
const MIN_KEY_BITS = 128;
const MAX_KEY_BITS = 4096;

/** Whether a key of so many bits may be asked for, or computed. */
export function isKeySize(bits: number): boolean {
  return bits % 8 === 0 && bits >= MIN_KEY_BITS && bits <= MAX_KEY_BITS;
}

/** The child of a name, in its parent's namespace. */
export function memberOf(parent: ElementNode | undefined, local: string): ElementNode | undefined {
  return nodesIn(parent, parent?.tag.ns, local)[0];
}

/** The first RequestSecurityTokenResponse of a Body, in a collection or by itself. */
export function tokenResponseIn(body: ElementNode, trust: string): ElementNode {
  const [collection = body] = nodesIn(body, trust, "RequestSecurityTokenResponseCollection");
  return nodesIn(collection, trust, "RequestSecurityTokenResponse")[0] ??
    refuse("the token service's reply has no RequestSecurityTokenResponse of this `version`");
}

/** Whether an element's names, values or text use a prefix. A signature may also list the prefix as inclusive. */
function usesPrefix(node: ElementNode, prefix: string): boolean {
  const { tag, values } = node;
  if (tag.prefix === prefix) return true;
  if (attributeIn(node, "PrefixList")?.split(/\s+/).includes(prefix || "#default")) return true;
  if (!prefix) return false;
  return tag.attributes.some((name) => name.prefix === prefix) ||
    [...values, trimmedText(node)].some((value) => value.startsWith(`${prefix}:`));
}

/** An element's text, with those declarations of its ancestors that it needs in order to stand alone. */
function standaloneXml(element: ElementNode): string {
  const nodes = nodesFrom(element);
  const needed = inheritedBy(element).filter(([prefix, uri]) =>
    // Where the element declares the prefix again further in, the outer declaration is not the one in use.
    nodes.some((node) => usesPrefix(node, prefix) && lookUp(node.tag.scope, prefix) === uri)
  );
  const xml = writtenXml(element);
  const nameEnd = "<".length + element.tag.qname.length;
  return xml.slice(0, nameEnd) + needed.map(canonicalDeclaration).join("") + xml.slice(nameEnd);
}

function referredIdOf(reference: ElementNode | undefined): string | undefined {
  const [identifier] = nodesIn(reference, WSSE, "KeyIdentifier");
  if (identifier) return trimmedText(identifier);
  return attributeIn(nodesIn(reference, WSSE, "Reference")[0], "URI")?.replace(/^#/, "");
}

/** The end of the Lifetime or of the assertion's own Conditions, whichever comes first. */
function expiryOf(response: ElementNode, token: ElementNode): Date | undefined {
  const [stated] = nodesIn(memberOf(response, "Lifetime"), WSU, "Expires").map(trimmedText);
  const times = [stated, attributeIn(memberOf(token, "Conditions"), "NotOnOrAfter")]
    .filter((text) => text !== undefined)
    .map((text) => utcTimeOf(text) ?? refuse("the token's expiry is not a time"));
  return times.length ? new Date(Math.min(...times)) : undefined;
}

/** The bytes of the BinarySecret or the EncryptedKey in a RequestedProofToken or an Entropy. */
async function secretIn(holder: ElementNode, unwrap: KeyUnwrapper | undefined): Promise<Bytes> {
  const encryptedKey = nodesIn(holder).find(isEncryptedKey);
  if (encryptedKey) {
    if (!unwrap) refuse("the token's key is encrypted; give the `privateKey` that it is for");
    return await withOneFailure("token's key", () => unwrappedKeyOf(encryptedKey, unwrap));
  }
  const secret = memberOf(holder, "BinarySecret");
  const bytes = secret && fromBase64(trimmedText(secret));
  return bytes?.length ? bytes : refuse(`the ${holder.tag.local} holds no key`);
}

/** The key of a RequestedProofToken, which the token service gives or both sides compute (section 4.4.3). */
async function keyOfProof(
  proof: ElementNode,
  demand: TokenDemand,
  unwrap: KeyUnwrapper | undefined,
): Promise<Bytes> {
  const response = proof.parent!;
  const algorithm = memberOf(proof, "ComputedKey");
  if (!algorithm) return await secretIn(proof, unwrap);
  if (trimmedText(algorithm) !== `${demand.trust}/CK/PSHA1`) refuse("the token's key is not computed by PSHA1");
  const issuerEntropy = memberOf(response, "Entropy");
  if (!issuerEntropy || !demand.entropy) refuse("the token's key cannot be computed without both sides' Entropy");
  const [statedSize] = nodesIn(response, demand.trust, "KeySize").map(trimmedText);
  const bits = Number(statedSize ?? demand.keySize ?? DEFAULT_KEY_BITS);
  if (!isKeySize(bits)) refuse("the token's KeySize is out of range");
  return await computedKey(demand.entropy, await secretIn(issuerEntropy, unwrap), bits / 8);
}

/** The key that proves the token to be ours. A token that is weaker than the one asked for is refused. */
export async function proofKeyOf(
  response: ElementNode,
  demand: TokenDemand,
  unwrap: KeyUnwrapper | undefined,
): Promise<Bytes | undefined> {
  const [stated] = nodesIn(response, demand.trust, "KeyType").map(trimmedText);
  const asked = demand.keyType && keyTypeUriOf(demand);
  // Services spell the type of a bearer token in several ways.
  const needsKey = !!asked && demand.keyType !== "bearer";
  if (needsKey && (stated ?? asked) !== asked) refuse("the token is not of the `keyType` that was asked for");
  const proof = memberOf(response, "RequestedProofToken");
  if (!proof && !(stated ?? asked)?.endsWith("/SymmetricKey")) return undefined;
  const key = proof ? await keyOfProof(proof, demand, unwrap) : demand.entropy ?? refuse("the token has no key");
  if (8 * key.length < (demand.keySize ?? MIN_KEY_BITS)) refuse("the token's key is too short");
  return key;
}

/** All of the issued token but its key. */
export function issuedTokenIn(response: ElementNode): IssuedSecurityToken {
  const [token] = nodesIn(memberOf(response, "RequestedSecurityToken"));
  if (!token) refuse("the token service's reply has no RequestedSecurityToken");
  const [reference] = nodesIn(memberOf(response, "RequestedAttachedReference"), WSSE, "SecurityTokenReference");
  return {
    token: standaloneXml(token),
    tokenId: referredIdOf(reference) ?? assertionIdOf(token),
    tokenReference: reference && standaloneXml(reference),
    expires: expiryOf(response, token),
  };
}
