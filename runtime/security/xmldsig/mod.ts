// What the runtime's entry exports of XML Signature.
export { SignatureError } from "./distrust.ts";
export { signXml } from "./sign_xml.ts";
export { verifyXml } from "./verify_xml.ts";
