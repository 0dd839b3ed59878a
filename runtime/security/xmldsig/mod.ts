// What the runtime's entry exports of XML Signature.
export type {
  CertificateChooser,
  HashName,
  KeyData,
  SigningKeyOptions,
  TrustedCertificates,
  TrustOptions,
  WebKey,
} from "../keys/options.ts";
export { SignatureError } from "./distrust.ts";
export type { KeyInfoKind, SignBodyOptions, SignXmlOptions, VerifyXmlOptions, XadesPolicy } from "./options.ts";
export { signXml } from "./sign_xml.ts";
export { verifyXml } from "./verify_xml.ts";
