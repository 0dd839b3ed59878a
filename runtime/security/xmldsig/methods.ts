// Reads the elements that name a signature's algorithm and a digest's.
import { type ElementNode, nodesIn } from "../../xml/nodes.ts";
import type { HashName } from "../keys/options.ts";
import type { SignatureScheme } from "../keys/schemes.ts";
import { HASH_URIS } from "./algorithms.ts";
import { algorithmOf, refuseAlgorithm } from "./distrust.ts";

/** Without parameters, this is RSASSA-PSS with SHA-256 (RFC 9231 section 2.3.9). */
const PSS_WITH_PARAMETERS = "http://www.w3.org/2007/05/xmldsig-more#rsa-pss";

function hashWithUri(uri: string, kind: SignatureScheme["family"] | "digest"): HashName | undefined {
  return (Object.keys(HASH_URIS) as HashName[]).find((hash) => HASH_URIS[hash][kind] === uri);
}

/** The hash that a DigestMethod names. */
export function digestHashOf(method: ElementNode): HashName {
  return hashWithUri(algorithmOf(method), "digest") ?? refuseAlgorithm(method);
}

/** The scheme that a SignatureMethod names. HMAC is never one, since its key would be a public certificate. */
export function signatureSchemeOf(method: ElementNode): SignatureScheme {
  const uri = algorithmOf(method);
  if (uri === PSS_WITH_PARAMETERS && !nodesIn(method).length) return { family: "pss", hash: "SHA-256" };
  for (const family of ["rsa", "pss", "ecdsa"] as const) {
    const hash = hashWithUri(uri, family);
    if (hash) return { family, hash };
  }
  return refuseAlgorithm(method);
}
