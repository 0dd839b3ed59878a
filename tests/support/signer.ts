// Signs replies with Node's crypto alone. What it is given must be in canonical form already.
import { createHash, createSign } from "node:crypto";

export const SOAP = "http://schemas.xmlsoap.org/soap/envelope/";
export const WSSE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
export const WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
export const DS = "http://www.w3.org/2000/09/xmldsig#";
export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
export const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
export const ENVELOPED = `${DS}enveloped-signature`;

export const withId = (id: string) => `xmlns:u="${WSU}" u:Id="${id}"`;
export const bodyOf = (content: string, id = "body") => `<s:Body xmlns:s="${SOAP}" ${withId(id)}>${content}</s:Body>`;
export const quotaOf = (value: number) => `<Quota xmlns="urn:example:orders" ${withId("quota")}>${value}</Quota>`;
export const stampOf = (created = new Date()) =>
  `<u:Timestamp ${withId("stamp")}><u:Created>${created.toISOString()}</u:Created></u:Timestamp>`;
export const securityOf = (content: string) => `<w:Security xmlns:w="${WSSE}">${content}</w:Security>`;
export const envelopeOf = (header: string, body: string) =>
  `<s:Envelope xmlns:s="${SOAP}"><s:Header>${header}</s:Header>${body}</s:Envelope>`;

const algorithm = (name: string, uri: string) => `<${name} Algorithm="${uri}"></${name}>`;

/** A Signature. Each part is an element with an Id, or its `uri`, its `transforms` as XML and the text `digested`. */
export function signatureOf({ privateKey }, parts, { transforms = [EXCLUSIVE], form = EXCLUSIVE, aside = "" } = {}) {
  const references = parts.map((part) => {
    const uri = part.uri ?? `#${/Id="([^"]*)"/.exec(part)[1]}`;
    const steps = part.transforms ?? transforms.map((each) => algorithm("Transform", each)).join("");
    const digest = createHash("sha256").update(part.digested ?? part).digest("base64");
    return `<Reference URI="${uri}"><Transforms>${steps}</Transforms>` +
      `${algorithm("DigestMethod", "http://www.w3.org/2001/04/xmlenc#sha256")}` +
      `<DigestValue>${digest}</DigestValue></Reference>`;
  });
  const info = `<SignedInfo xmlns="${DS}">${aside}${algorithm("CanonicalizationMethod", form)}` +
    `${algorithm("SignatureMethod", "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256")}${references.join("")}` +
    "</SignedInfo>";
  const value = createSign("sha256").update(info).sign(privateKey, "base64");
  return `<Signature xmlns="${DS}">${info}<SignatureValue>${value}</SignatureValue></Signature>`;
}
