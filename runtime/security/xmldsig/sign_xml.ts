import { limitsOf } from "../../limits.ts";
import { NO_LIMITS, readEditable, writtenDocument } from "../../xml/source.ts";
import { DocumentSigner } from "./document_signer.ts";
import { checkSurrogates } from "./document_text.ts";
import type { SignXmlOptions } from "./options.ts";

/** Adds an XML Signature to a document, by default an enveloped one over all of it. Nothing else of the text changes. */
export async function signXml(xml: string, options: SignXmlOptions): Promise<string> {
  const signer = new DocumentSigner(options);
  if (typeof xml !== "string") throw new TypeError("Expected the document as text");
  checkSurrogates(xml);
  const limits = limitsOf({ ...NO_LIMITS, depth: limitsOf().depth, ...options.limits });
  const document = readEditable(xml, [], limits);
  await signer.sign(document);
  return writtenDocument(document);
}
