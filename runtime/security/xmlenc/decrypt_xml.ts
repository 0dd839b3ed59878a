import type { SoapLimits } from "../../api.ts";
import { documentText } from "../../bytes/document_decoder.ts";
import { bound, limitsOf } from "../../limits.ts";
import { elementAt, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import { readEditable, type SourceNode, writtenDocument } from "../../xml/source.ts";
import {
  DecryptionError,
  decryptionKeysOf,
  TreeDecryption,
  withOneFailure,
  type XmlDecryptionOptions,
} from "./decryption.ts";
import { isEncryptedData } from "./names.ts";
import { rootSpanOf } from "./root_span.ts";

/** The options of `decryptXml`. */
export interface DecryptXmlOptions extends XmlDecryptionOptions {
  /** Bounds to change. */
  limits?: Partial<SoapLimits> | undefined;
}

function encryptedDataIn(node: ElementNode): ElementNode[] {
  return isEncryptedData(node) ? [node] : nodesIn(node).flatMap(encryptedDataIn);
}

async function withRootDecrypted(data: SourceNode, decryption: TreeDecryption, limits: SoapLimits): Promise<string> {
  const plain = await decryption.plainTextOf(data);
  // Only reading the text shows damage that its cipher lets through.
  const isMalleable = decryption.cipherOf(data).isMalleable;
  const root = isMalleable ? elementAt(readEditable(plain, [], limits)) as SourceNode : rootSpanOf(plain, limits);
  // Some senders encrypt a whole file, and a document cannot have two declarations.
  return data.source.slice(0, data.start) + plain.slice(root.start, root.end) + data.source.slice(data.end);
}

/**
 * Gives a document's text with each EncryptedData replaced by its plain text. Throws `DecryptionError`, also where
 * nothing is encrypted. Anybody can encrypt for a certificate, so only a signature tells who wrote the text.
 */
export async function decryptXml(xml: string | Uint8Array | ArrayBuffer, options: DecryptXmlOptions): Promise<string> {
  const keys = decryptionKeysOf(options);
  const limits = limitsOf(options.limits);
  const text = documentText(xml);
  bound(limits, "replyBytes", text.length);
  const document = readEditable(text, [], limits);
  const root = elementAt(document) as SourceNode;
  const encrypted = encryptedDataIn(root);
  if (!encrypted.length) throw new DecryptionError("The document is not encrypted");
  return await withOneFailure("document", async () => {
    const decryption = new TreeDecryption(root, keys, limits);
    if (encrypted[0] === root) return withRootDecrypted(root, decryption, limits);
    for (const data of encrypted) await decryption.decrypt(data);
    return writtenDocument(document);
  });
}
