// Assertions as a token service issues them, with quotes and line ends that a printer would change.
const keyInfo = (content) => `<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">${content}</KeyInfo>`;

/** The content of a KeyInfo that names a holder by a certificate in PEM. */
export const heldBy = (pem: string) =>
  `<X509Data><X509Certificate>${pem.replace(/-.*-|\s/g, "")}</X509Certificate></X509Data>`;

export const saml2 = (key = "") =>
  `<a:Assertion xmlns:a='urn:oasis:names:tc:SAML:2.0:assertion' ID='_two' Version='2.0' IssueInstant='2030-01-01T00:00:00Z'>\r\n` +
  "<a:Issuer>urn:example:issuer</a:Issuer><a:Subject><a:NameID>ada</a:NameID>" +
  "<a:SubjectConfirmation Method='urn:oasis:names:tc:SAML:2.0:cm:holder-of-key'>" +
  `<a:SubjectConfirmationData>${keyInfo(key)}</a:SubjectConfirmationData></a:SubjectConfirmation>` +
  "</a:Subject></a:Assertion>";

export const saml1 = (key = "") =>
  `<Assertion xmlns='urn:oasis:names:tc:SAML:1.0:assertion' AssertionID='_one' MajorVersion='1' MinorVersion='1' ` +
  "Issuer='urn:example:issuer' IssueInstant='2030-01-01T00:00:00Z'><AttributeStatement><Subject>" +
  "<SubjectConfirmation><ConfirmationMethod>urn:oasis:names:tc:SAML:1.0:cm:holder-of-key</ConfirmationMethod>" +
  `${keyInfo(key)}</SubjectConfirmation></Subject></AttributeStatement></Assertion>`;
