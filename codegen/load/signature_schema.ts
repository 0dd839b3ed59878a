// The components of XML Signature 1.0 (sections 4 and 5), which most schemas for signed documents import.
import { DS } from "../../runtime/security/xmldsig/algorithms.ts";
import { XSD } from "../../runtime/xml/names.ts";

const OCCURRENCES: Record<string, string> = {
  "": "",
  "?": ' minOccurs="0"',
  "*": ' minOccurs="0" maxOccurs="unbounded"',
  "+": ' maxOccurs="unbounded"',
};

/** Particles from words: `Name` refers to an element, `Name=type` declares one, and a sign says how often it occurs. */
function particles(words: string): string {
  return words.split(" ").map((word) => {
    const [, name, type, sign] = /^(\w+)(?:=([\w:]+))?([?*+]?)$/.exec(word)!;
    return `<element ${type ? `name="${name}" type="${type}"` : `ref="ds:${name}"`}${OCCURRENCES[sign!]}/>`;
  }).join("");
}

function group(kind: "sequence" | "choice", content: string, sign = ""): string {
  return `<${kind}${OCCURRENCES[sign]}>${content}</${kind}>`;
}

function wildcard(sign = "", namespace = "##other", processContents = "lax"): string {
  return `<any namespace="${namespace}" processContents="${processContents}"${OCCURRENCES[sign]}/>`;
}

function uri(name: string, use = "optional"): string {
  return `<attribute name="${name}" type="anyURI" use="${use}"/>`;
}

/** A global element, and its type of the same name. */
function component(name: string, content: string, mixed = false): string {
  return `<element name="${name}" type="ds:${name}Type"/>` +
    `<complexType name="${name}Type" mixed="${mixed}">${content}</complexType>`;
}

function restriction(name: string, base: string): string {
  return `<simpleType name="${name}"><restriction base="${base}"/></simpleType>`;
}

const ID = '<attribute name="Id" type="ID"/>';
const ALGORITHM = uri("Algorithm", "required");
const inOrder = (words: string, sign = ""): string => group("sequence", particles(words), sign);
const numbers = (names: string): string => names.replace(/\w+/g, "$&=ds:CryptoBinary");

const COMPONENTS = [
  restriction("CryptoBinary", "base64Binary"),
  restriction("DigestValueType", "base64Binary"),
  restriction("HMACOutputLengthType", "integer"),
  particles("DigestValue=ds:DigestValueType KeyName=string MgmtData=string"),
  component("Signature", inOrder("SignedInfo SignatureValue KeyInfo? Object*") + ID),
  component("SignatureValue", `<simpleContent><extension base="base64Binary">${ID}</extension></simpleContent>`),
  component("SignedInfo", inOrder("CanonicalizationMethod SignatureMethod Reference+") + ID),
  component("CanonicalizationMethod", group("sequence", wildcard("*", "##any", "strict")) + ALGORITHM, true),
  component(
    "SignatureMethod",
    group("sequence", particles("HMACOutputLength=ds:HMACOutputLengthType?") + wildcard("*", "##other", "strict")) +
      ALGORITHM,
    true,
  ),
  component("Reference", inOrder("Transforms? DigestMethod DigestValue") + ID + uri("URI") + uri("Type")),
  component("Transforms", inOrder("Transform+")),
  component("Transform", group("choice", wildcard() + particles("XPath=string"), "*") + ALGORITHM, true),
  component("DigestMethod", group("sequence", wildcard("*")) + ALGORITHM, true),
  component(
    "KeyInfo",
    group(
      "choice",
      particles("KeyName KeyValue RetrievalMethod X509Data PGPData SPKIData MgmtData") + wildcard(),
      "+",
    ) + ID,
    true,
  ),
  component("KeyValue", group("choice", particles("DSAKeyValue RSAKeyValue") + wildcard()), true),
  component("RetrievalMethod", inOrder("Transforms?") + uri("URI") + uri("Type")),
  component(
    "X509Data",
    group(
      "choice",
      particles(
        "X509IssuerSerial=ds:X509IssuerSerialType X509SKI=base64Binary X509SubjectName=string " +
          "X509Certificate=base64Binary X509CRL=base64Binary",
      ) + wildcard(),
      "+",
    ),
  ),
  `<complexType name="X509IssuerSerialType">${inOrder("X509IssuerName=string X509SerialNumber=integer")}</complexType>`,
  component(
    "PGPData",
    group(
      "choice",
      group("sequence", particles("PGPKeyID=base64Binary PGPKeyPacket=base64Binary?") + wildcard("*")) +
        group("sequence", particles("PGPKeyPacket=base64Binary") + wildcard("*")),
    ),
  ),
  component("SPKIData", group("sequence", particles("SPKISexp=base64Binary") + wildcard("?"), "+")),
  component(
    "Object",
    `${group("sequence", wildcard("", "##any"), "*")}${ID}<attribute name="MimeType" type="string"/>${uri("Encoding")}`,
    true,
  ),
  component("Manifest", inOrder("Reference+") + ID),
  component("SignatureProperties", inOrder("SignatureProperty+") + ID),
  component("SignatureProperty", group("choice", wildcard(), "+") + uri("Target", "required") + ID, true),
  component(
    "DSAKeyValue",
    group(
      "sequence",
      inOrder(numbers("P Q"), "?") + particles(numbers("G? Y J?")) + inOrder(numbers("Seed PgenCounter"), "?"),
    ),
  ),
  component("RSAKeyValue", inOrder(numbers("Modulus Exponent"))),
];

/** The schema's text. */
export const SIGNATURE_SCHEMA: string =
  `<schema xmlns="${XSD}" xmlns:ds="${DS}" targetNamespace="${DS}" elementFormDefault="qualified">\n${
    COMPONENTS.join("\n")
  }\n</schema>\n`;

/** Whether a URL is one at which the W3C publishes it. */
export function isSignatureSchemaUrl(url: string): boolean {
  return /^https?:\/\/(www\.)?w3\.org\/.*\/xmldsig-core-schema\.xsd$/.test(url);
}
