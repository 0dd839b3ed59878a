// The option `template`: a Signature in a service's own form, whose empty values are to be filled.
import { DecodeError } from "../../errors.ts";
import { limitsOf } from "../../limits.ts";
import { attributeIn, elementAt, type ElementNode, isEmptyNode, nodesFrom, nodesIn } from "../../xml/nodes.ts";
import { readEditable, writtenXml } from "../../xml/source.ts";
import type { SigningKeyOptions } from "../keys/options.ts";
import type { SignatureScheme } from "../keys/schemes.ts";
import { DS } from "./algorithms.ts";
import { referencesOf } from "./check.ts";
import { algorithmOf, onlyChild, SignatureError } from "./distrust.ts";
import { isSignature } from "./ids.ts";
import { digestHashOf, signatureSchemeOf } from "./methods.ts";
import type { SignXmlOptions } from "./options.ts";
import { formOf, formOfReference } from "./transforms.ts";

/** The options whose work a template does. */
const REPLACED_BY_TEMPLATE = ["canonicalization", "keyInfo", "xades", "referenceHash"] as const;

/** A template that has been checked. */
export interface GivenTemplate {
  /** The text of the Signature element alone. */
  xml: string;
  signatureMethod: string;
  scheme: SignatureScheme;
  /** Whether a Reference has no URI, and so points to the signed element. */
  refersToElement: boolean;
}

/** Throws a reader's or a checker's error as the caller's own fault, since a template is an option. */
export function refuseTemplate(cause: unknown): never {
  if (!(cause instanceof SignatureError || cause instanceof DecodeError)) throw cause;
  throw new TypeError(`\`template\` cannot be used: ${cause.message}`, { cause });
}

/** The References whose digest is empty, in the order to fill them: a Manifest is complete before it is digested. */
export function openReferencesOf(signature: ElementNode): ElementNode[] {
  const inManifests = nodesIn(signature, DS, "Object")
    .flatMap((object) => nodesIn(object, DS, "Manifest"))
    .flatMap((manifest) => nodesIn(manifest, DS, "Reference"));
  return [...inManifests, ...referencesOf(signature)]
    .filter((reference) => isEmptyNode(onlyChild(reference, "DigestValue")));
}

/** Refuses a Signature in which a digest is still empty, such as that of a policy. */
export function checkDigestsFilled(signature: ElementNode): void {
  const empty = nodesFrom(signature).find((node) => node.tag.local === "DigestValue" && isEmptyNode(node));
  if (empty) throw new TypeError(`\`template\` must give the DigestValue of its ${empty.parent!.tag.local}`);
}

function readSignature(text: string): GivenTemplate {
  const signature = elementAt(readEditable(text, [], limitsOf()));
  if (!isSignature(signature)) throw new TypeError(`\`template\` must be a Signature in the namespace ${DS}`);
  if (!isEmptyNode(onlyChild(signature, "SignatureValue"))) {
    throw new TypeError(
      "The SignatureValue of `template` must be empty, as must each DigestValue that is to be filled",
    );
  }
  const signedInfo = onlyChild(signature, "SignedInfo");
  formOf(onlyChild(signedInfo, "CanonicalizationMethod"));
  const references = openReferencesOf(signature);
  if (!references.length) throw new TypeError("`template` has no Reference with an empty DigestValue");
  for (const reference of references) {
    formOfReference(reference, signature, signature);
    digestHashOf(onlyChild(reference, "DigestMethod"));
  }
  const method = onlyChild(signedInfo, "SignatureMethod");
  return {
    xml: writtenXml(signature),
    signatureMethod: algorithmOf(method),
    scheme: signatureSchemeOf(method),
    refersToElement: references.some((reference) => attributeIn(reference, "URI") === undefined),
  };
}

/** Reads and checks the option `template`, with the options that must not contradict it. */
export function readTemplate(options: SignXmlOptions): GivenTemplate {
  if (typeof options.template !== "string") throw new TypeError("`template` must be the text of a Signature");
  const replaced = REPLACED_BY_TEMPLATE.find((name) => options[name]);
  if (replaced) throw new TypeError(`With \`template\`, leave out \`${replaced}\`: the template says that itself`);
  try {
    return readSignature(options.template);
  } catch (cause) {
    return refuseTemplate(cause);
  }
}

/** The options of the key that a template's SignatureMethod stands for, where the caller has not given them. */
export function keyOptionsFor({ scheme }: GivenTemplate, { hash, padding }: SigningKeyOptions): SigningKeyOptions {
  const options: SigningKeyOptions = { hash: hash ?? scheme.hash };
  if (!padding && scheme.family === "pss") options.padding = "pss";
  return options;
}
