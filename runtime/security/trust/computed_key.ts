import { type Bytes, concat } from "../../bytes/bytes.ts";
import { webCrypto } from "../../bytes/hashes.ts";

/** The key that both sides compute from their entropy: P_SHA1 of RFC 2246 section 5 (WS-Trust 1.3 section 4.4.4). */
export async function computedKey(requesterEntropy: Bytes, issuerEntropy: Bytes, keyBytes: number): Promise<Bytes> {
  const key = await webCrypto().importKey("raw", requesterEntropy, { name: "HMAC", hash: "SHA-1" }, false, ["sign"]);
  const hmac = async (bytes: Uint8Array): Promise<Bytes> =>
    new Uint8Array(await webCrypto().sign("HMAC", key, bytes as Bytes));
  let stream: Uint8Array = new Uint8Array();
  let link = issuerEntropy;
  while (stream.length < keyBytes) {
    link = await hmac(link);
    stream = concat([stream, await hmac(concat([link, issuerEntropy]))]);
  }
  return stream.slice(0, keyBytes);
}
