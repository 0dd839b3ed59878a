// Which keys count for one message: those of the option `certificate`, or those that its function chooses.
import { fromBase64, toBase64 } from "../../bytes/base64.ts";
import { type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import { isCertificate } from "../keys/key_files.ts";
import type { TrustOptions } from "../keys/options.ts";
import { type TrustedKey, trustedKeysIn } from "../keys/public_keys.ts";
import { DS } from "./algorithms.ts";
import { currentTime } from "./clock.ts";
import { distrust, SignatureError } from "./distrust.ts";

/** Gives the keys to trust for a message. `carried` are the certificates in the message, in base64. */
export type Trust = (carried: string[]) => Promise<TrustedKey[]>;

/** Anybody can add certificates to a message, and the caller's function may do much work for each. */
const MAX_CARRIED_CERTIFICATES = 32;

/** A certificate in PEM. */
export function certificatePem(der: Uint8Array): string {
  return `-----BEGIN CERTIFICATE-----\n${toBase64(der).replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`;
}

/** The certificates in the KeyInfo of some signatures, in base64. */
export function carriedCertificates(signatures: ElementNode[]): string[] {
  return signatures
    .flatMap((signature) => nodesIn(signature, DS, "KeyInfo"))
    .flatMap((keyInfo) => nodesIn(keyInfo, DS, "X509Data"))
    .flatMap((data) => nodesIn(data, DS, "X509Certificate"))
    .map(trimmedText);
}

/** Each certificate once, in PEM. What is no certificate is left out. */
function pemsOf(carried: string[]): string[] {
  const distinct = new Set(carried.map((text) => text.replace(/\s/g, "")));
  if (distinct.size > MAX_CARRIED_CERTIFICATES) distrust("The message carries too many certificates");
  return [...distinct].map(fromBase64).filter((der) => der && isCertificate(der)).map((der) => certificatePem(der!));
}

/** Reads the options of a check. Certificates that are given as data are checked at once. */
export function trustOf(options: TrustOptions): Trust {
  const { certificate } = options;
  if (typeof certificate !== "function") {
    const keys = trustedKeysIn(certificate);
    return () => Promise.resolve(keys);
  }
  return async (carried) => {
    const pems = pemsOf(carried);
    const now = currentTime(options);
    try {
      const chosen = await certificate(pems, now);
      if (chosen) return trustedKeysIn(chosen);
    } catch (cause) {
      // A stranger's certificate can make the function throw, or be the unusable one that the function gives.
      const reason = cause instanceof Error ? cause.message : cause;
      throw new SignatureError(`The signature cannot be checked: ${reason}`, { cause });
    }
    return distrust("The signature is not that of a trusted certificate: `certificate` gave none");
  };
}
