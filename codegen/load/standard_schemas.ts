// The parts of standard schemas that services refer to, so that none has to be downloaded.
import { DS } from "../../runtime/security/xmldsig/algorithms.ts";
import { SOAP11, SOAP12, SOAP_ENCODING, XML, XOP, XSD } from "../../runtime/xml/names.ts";
import { SIGNATURE_SCHEMA } from "./signature_schema.ts";
import { parseXml, type XmlNode } from "./xml.ts";

export const APACHE_SOAP = "http://xml.apache.org/xml-soap";

const ANY = '<any minOccurs="0" maxOccurs="unbounded" processContents="lax"/>';

function attributes(types: Record<string, string>): string {
  return Object.entries(types).map(([name, type]) => `<attribute name="${name}" type="${type}"/>`).join("");
}

function struct(name: string, content: string, rest = ""): string {
  return `<complexType name="${name}"><sequence>${content}</sequence>${rest}</complexType>`;
}

function element(name: string, type: string, more = ""): string {
  return `<element name="${name}" type="${type}" ${more}/>`;
}

/** An element, and a type of the same name. */
function pair(name: string, content: string, rest = ""): string {
  return element(name, `t:${name}`) + struct(name, content, rest);
}

const OPTIONAL = 'minOccurs="0"';
const OPEN = '<anyAttribute processContents="lax"/>';
const ENVELOPE = pair("Header", ANY, OPEN) + pair("Body", ANY, OPEN) +
  pair("Envelope", `<element ref="t:Header" ${OPTIONAL}/><element ref="t:Body"/>`, OPEN);
const XMIME = attributes({ contentType: "string", expectedContentTypes: "string" }) +
  ["base64Binary", "hexBinary"].map((name) =>
    `<complexType name="${name}"><simpleContent><extension base="${name}"><attribute ref="t:contentType"/></extension></simpleContent></complexType>`
  ).join("");

const SCHEMAS = new Map<string, string>([
  [
    XML,
    attributes({ lang: "string", space: "NCName", base: "anyURI", id: "ID" }) +
    `<attributeGroup name="specialAttrs">${
      ["base", "lang", "space", "id"].map((name) => `<attribute ref="xml:${name}"/>`).join("")
    }</attributeGroup>`,
  ],
  [XSD, element("schema", "anyType")],
  [
    SOAP_ENCODING,
    attributes({
      arrayType: "string",
      itemType: "string",
      arraySize: "string",
      offset: "string",
      position: "string",
      root: "boolean",
    }) +
    '<attributeGroup name="commonAttributes"/><attributeGroup name="arrayAttributes"/>' +
    pair("Array", "") + element("Struct", "anyType"),
  ],
  [
    SOAP11,
    attributes({ mustUnderstand: "boolean", actor: "anyURI", encodingStyle: "string" }) + ENVELOPE +
    '<attributeGroup name="encodingStyle"><attribute ref="t:encodingStyle"/></attributeGroup>' +
    struct("detail", ANY, OPEN) +
    pair(
      "Fault",
      element("faultcode", "QName") + element("faultstring", "string") + element("faultactor", "anyURI", OPTIONAL) +
        element("detail", "t:detail", OPTIONAL),
    ),
  ],
  [
    SOAP12,
    attributes({ mustUnderstand: "boolean", relay: "boolean", role: "anyURI", encodingStyle: "anyURI" }) + ENVELOPE +
    pair("Fault", ANY),
  ],
  ["http://www.w3.org/2005/05/xmlmime", XMIME],
  ["http://www.w3.org/2004/11/xmlmime", XMIME],
  ["http://www.w3.org/2004/06/xmlmime", XMIME],
  [XOP, pair("Include", ANY, `<attribute name="href" type="anyURI" use="required"/>${OPEN}`)],
  ["http://ws-i.org/profiles/basic/1.1/xsd", '<simpleType name="swaRef"><restriction base="anyURI"/></simpleType>'],
  // Axis and PHP use these without declaring them.
  [
    APACHE_SOAP,
    struct("mapItem", element("key", "anyType", 'nillable="true"') + element("value", "anyType", 'nillable="true"')) +
    struct("Map", element("item", "t:mapItem", `${OPTIONAL} maxOccurs="unbounded"`)) +
    struct("Vector", element("item", "anyType", `${OPTIONAL} maxOccurs="unbounded" nillable="true"`)) +
    '<simpleType name="DataHandler"><restriction base="base64Binary"/></simpleType>',
  ],
]);

/** Whether the generator knows a namespace's schema by itself. */
export function isStandard(ns: string): boolean {
  return SCHEMAS.has(ns);
}

let parsed: XmlNode[] | undefined;

/** The schemas that the generator knows by itself. */
export function standardSchemas(): XmlNode[] {
  const texts = Array.from(SCHEMAS, ([ns, content]): [string, string] => {
    const prefix = ns === XML ? "" : `xmlns:t="${ns}"`;
    return [ns, `<schema xmlns="${XSD}" ${prefix} targetNamespace="${ns}">${content}</schema>`];
  });
  return parsed ??= [...texts, [DS, SIGNATURE_SCHEMA] as const].map(([ns, text]) =>
    parseXml({ file: ns, url: ns, text }, Infinity)
  );
}
