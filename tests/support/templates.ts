// Pieces of Signature templates, with the prefix `ds`.
import { DS, ENVELOPED, INCLUSIVE } from "./signer.ts";

export const MORE = "http://www.w3.org/2001/04/xmldsig-more#";
export const XADES = "http://uri.etsi.org/01903/v1.3.2#";
export const SHA256 = "http://www.w3.org/2001/04/xmlenc#sha256";

export const digestOf = (method = SHA256, value = "") =>
  `<ds:DigestMethod Algorithm="${method}"/><ds:DigestValue>${value}</ds:DigestValue>`;

export function referenceOf(attributes = "", transforms = [], digest = digestOf()) {
  const steps = transforms.map((each) => each.startsWith("<") ? each : `<ds:Transform Algorithm="${each}"/>`).join("");
  return `<ds:Reference ${attributes}>${steps && `<ds:Transforms>${steps}</ds:Transforms>`}${digest}</ds:Reference>`;
}

export function templateOf(
  { references = referenceOf("", [ENVELOPED]), rest = "", method = `${MORE}rsa-sha256`, form = INCLUSIVE, id = "" } =
    {},
) {
  return `<ds:Signature xmlns:ds="${DS}"${id && ` Id="${id}"`}><ds:SignedInfo>
    <ds:CanonicalizationMethod Algorithm="${form}"/><ds:SignatureMethod Algorithm="${method}"/>${references}
  </ds:SignedInfo><ds:SignatureValue/>${rest}</ds:Signature>`;
}

/** An Object for the Signature `Seal`, whose SignedProperties have the id `Properties`. */
export const propertiesOf = (content) =>
  `<ds:Object><xades:QualifyingProperties xmlns:xades="${XADES}" Target="#Seal"><xades:SignedProperties Id="Properties">` +
  `<xades:SignedSignatureProperties>${content}</xades:SignedSignatureProperties>` +
  "</xades:SignedProperties></xades:QualifyingProperties></ds:Object>";
