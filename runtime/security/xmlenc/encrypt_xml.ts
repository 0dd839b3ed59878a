import { toBase64 } from "../../bytes/base64.ts";
import { replaceContent, replaceXml } from "../../xml/editing.ts";
import { elementAt, type ElementNode, nodesIn } from "../../xml/nodes.ts";
import { contentXml, readEditable, type SourceNode, writtenDocument, writtenXml } from "../../xml/source.ts";
import { issuerSerialXml, markupWith } from "../xmldsig/create.ts";
import { cipherNamed, type XmlCipherName } from "./ciphers.ts";
import { ContentKey } from "./content_key.ts";
import { KeyRecipient, type XmlRecipientOptions } from "./key_transport.ts";
import { type RootSpan, rootSpanOf } from "./root_span.ts";

/** The options of `encryptXml`. */
export interface EncryptXmlOptions extends XmlRecipientOptions {
  /** Default: `"aes256-gcm"`. `"tripledes-cbc"` needs node:crypto. */
  cipher?: XmlCipherName | undefined;
  /** The local name of what is encrypted. Each such element is. Default: the root. */
  element?: string | undefined;
  /** Encrypt what the element holds, and leave its tags and attributes readable. Default: false. */
  content?: boolean | undefined;
  /** How the encrypted key names the certificate. Default: `"certificate"`. */
  keyInfo?: "certificate" | "issuerSerial" | undefined;
}

function recipientInfoXml(certificate: Uint8Array, kind = "certificate"): string {
  const ds = markupWith("ds:");
  if (kind === "certificate") return ds("X509Data", ds("X509Certificate", toBase64(certificate)));
  if (kind === "issuerSerial") return ds("X509Data", ds("X509IssuerSerial", issuerSerialXml(ds, certificate)));
  throw new TypeError('`keyInfo` must be "certificate" or "issuerSerial"');
}

/** The elements of a name that lie within no other of that name. */
function outermostNamed(node: ElementNode, local: string): ElementNode[] {
  return node.tag.local === local ? [node] : nodesIn(node).flatMap((child) => outermostNamed(child, local));
}

/** Encrypts a document's root, or some of its elements, for a certificate's holder. The rest of the text stays. */
export async function encryptXml(xml: string, options: EncryptXmlOptions): Promise<string> {
  const { element, content } = options;
  const recipient = new KeyRecipient(options);
  const key = new ContentKey(cipherNamed(options.cipher));
  const recipientInfo = recipientInfoXml(recipient.certificate, options.keyInfo);
  if (typeof xml !== "string") throw new TypeError("Expected the document as text");
  const markup = { keyInfo: await key.encryptedKeyXml(recipient, { keyInfo: recipientInfo }) };
  const withRootEncrypted = async ({ start, end }: RootSpan): Promise<string> =>
    xml.slice(0, start) + await key.encryptedDataXml(xml.slice(start, end), "Element", markup) + xml.slice(end);
  if (element === undefined && !content) return withRootEncrypted(rootSpanOf(xml));

  const document = readEditable(xml);
  const root = elementAt(document) as SourceNode;
  const targets = outermostNamed(root, element ?? root.tag.local);
  if (!targets.length) throw new TypeError(`\`element\` names ${element}, which the document lacks`);
  if (targets[0] === root && !content) return withRootEncrypted(root);
  for (const target of targets) {
    if (content) replaceContent(target, await key.encryptedDataXml(contentXml(target), "Content", markup));
    else replaceXml(target, await key.encryptedDataXml(writtenXml(target), "Element", markup));
  }
  return writtenDocument(document);
}
