import { readEditable, writtenDocument } from "../../xml/source.ts";
import { DocumentSigner } from "./document_signer.ts";

/** Adds an XML Signature to a document, by default an enveloped one over all of it. Nothing else of the text changes. */
export async function signXml(xml: string, options: {
  /** An RSA key in PEM or DER, or a `CryptoKey` for RSASSA-PKCS1-v1_5. */
  privateKey?: string | Uint8Array | ArrayBuffer | Parameters<typeof crypto.subtle.sign>[1];
  /** In place of `privateKey`: gives the RSA signature of some bytes, which it hashes with `hash`. */
  signer?: (bytes: Uint8Array) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
  /** PEM or DER. Of a chain, the one that belongs to the key is used. */
  certificate: string | Uint8Array | ArrayBuffer;
  /** Default: a `CryptoKey`'s own hash, else SHA-256. */
  hash?: "SHA-256" | "SHA-1" | "SHA-384" | "SHA-512";
  /** The local name of what is signed, by its id. Each such element gets a signature. Default: the whole document. */
  element?: string;
  /** Where the Signature goes: as the last child (default), right after, or into the first empty element of a name. */
  place?: "inside" | "after" | { inside: string };
  /** Default: `"inclusive"`. */
  canonicalization?: "inclusive" | "exclusive" | "inclusive-with-comments" | "exclusive-with-comments";
  /** What the KeyInfo holds, in this order. Default: the certificate. */
  keyInfo?: "certificate" | "issuerSerial" | "keyValue" | ReadonlyArray<"certificate" | "issuerSerial" | "keyValue">;
  /** `true` for XAdES-BES, and a policy for XAdES-EPES, with the digest of its document in base64. */
  xades?: boolean | { policy: { id: string; digest: string; hash: "SHA-256" | "SHA-1" | "SHA-384" | "SHA-512" } };
}): Promise<string> {
  const signer = new DocumentSigner(options);
  if (typeof xml !== "string") throw new TypeError("Expected the document as text");
  const document = readEditable(xml);
  await signer.sign(document);
  return writtenDocument(document);
}
