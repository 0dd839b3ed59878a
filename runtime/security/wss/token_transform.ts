// The STR Dereference Transform, by which a signature covers the token that a reference names (section 8.3).
import { toBase64 } from "../../bytes/base64.ts";
import { readWithin } from "../../xml/editing.ts";
import { attributeIn, type ElementNode, nodesIn, trimmedText } from "../../xml/nodes.ts";
import type { TrustedKey } from "../keys/public_keys.ts";
import { DS } from "../xmldsig/algorithms.ts";
import type { CanonicalForm } from "../xmldsig/canonical.ts";
import type { Dereference } from "../xmldsig/check.ts";
import { algorithmOf, distrust, onlyChild } from "../xmldsig/distrust.ts";
import { formOf, type IndexedDocument, transformsOf } from "../xmldsig/transforms.ts";
import { BASE64, STR_TRANSFORM, WSSE, X509 } from "./names.ts";

/** A canonical form as this transform has it, with the default namespace always declared. */
export function tokenFormOf(form: CanonicalForm): CanonicalForm {
  return { ...form, comments: false, declaresDefault: true, inclusivePrefixes: [...form.inclusivePrefixes ?? [], ""] };
}

/** A certificate that is not in the message counts as a BinarySecurityToken. WSS4J may give that an EncodingType. */
function tokensFor(certificate: Uint8Array, reference: ElementNode): ElementNode[] {
  const name = reference.tag.qname.replace("SecurityTokenReference", "BinarySecurityToken");
  return ["", ` EncodingType="${BASE64}"`].map((encoding) =>
    readWithin(reference, `<${name}${encoding} ValueType="${X509}">${toBase64(certificate)}</${name}>`)
  );
}

/** The tokens that a SecurityTokenReference may stand for. The digest tells which it is. */
function tokensNamedBy(reference: ElementNode, index: IndexedDocument, keys: TrustedKey[]): ElementNode[] {
  const [name] = nodesIn(reference);
  if (!name || reference.tag.ns !== WSSE || reference.tag.local !== "SecurityTokenReference") {
    distrust("The STR-Transform is not applied to a SecurityTokenReference");
  }
  if (name.tag.local === "Embedded") return nodesIn(name).slice(0, 1);
  const isById = name.tag.local === "Reference";
  if (isById || attributeIn(name, "ValueType")?.includes("saml-token-profile")) {
    const token = index.withId(isById ? attributeIn(name, "URI")?.slice(1) ?? "" : trimmedText(name));
    return token ? [token] : [];
  }
  return keys.flatMap(({ certificate }) => certificate ? tokensFor(certificate, reference) : []);
}

/** Reads the References of a reply that use this transform. */
export function tokenDereference(index: IndexedDocument, keys: TrustedKey[]): Dereference {
  return (reference, target) => {
    const [transform, other] = transformsOf(reference);
    if (!transform || other || algorithmOf(transform) !== STR_TRANSFORM) return undefined;
    const method = onlyChild(onlyChild(transform, "TransformationParameters", WSSE), "CanonicalizationMethod", DS);
    const form = tokenFormOf(formOf(method));
    return tokensNamedBy(target, index, keys).map((token) => ({ target: token, form }));
  };
}
