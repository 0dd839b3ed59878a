// Signatures that stand inside the Body rather than in a Security header.
import type { SoapPlugin } from "../../api.ts";
import { pluginOfStep } from "../../http/released_plugins.ts";
import { withLoadedAttachments } from "../../plugins/attachments.ts";
import { wholeTreeOf } from "../../soap/envelope_tree.ts";
import { CLIENT_PHASE } from "../../soap/phases.ts";
import { declareInherited, declarePrefix, removeAttribute, setContent } from "../../xml/editing.ts";
import { lookUp } from "../../xml/names.ts";
import { ancestorsOf, elementAt, type ElementNode, nodesFrom, nodesIn } from "../../xml/nodes.ts";
import type { TrustOptions } from "../keys/options.ts";
import type { TrustedKey } from "../keys/public_keys.ts";
import type { CanonicalForm } from "../xmldsig/canonical.ts";
import { checkSignatures, coveredNodes, type SignedPart } from "../xmldsig/check.ts";
import { distrust, SignatureError } from "../xmldsig/distrust.ts";
import { DocumentSigner } from "../xmldsig/document_signer.ts";
import { isSignature } from "../xmldsig/ids.ts";
import type { SignBodyOptions } from "../xmldsig/options.ts";
import { applySignedAttributes, applySignedScopes } from "../xmldsig/signed_scopes.ts";
import { IndexedDocument, isOmitted } from "../xmldsig/transforms.ts";
import { carriedCertificates, type Trust, trustOf } from "../xmldsig/trust.ts";
import { claimsIn } from "../xmldsig/verify_xml.ts";
import { replyChecker } from "./checked_reply.ts";
import { WSU } from "./names.ts";
import { type Findings, keepSigned, type SignedMessage } from "./signed_content.ts";

/** Signs as `signXml` does, with the Body's element as the document. */
export function signBody(options: SignBodyOptions): SoapPlugin {
  const { operations } = options;
  if (operations !== undefined && !(Array.isArray(operations) && operations.length)) {
    throw new TypeError("`operations` must list the name of at least one operation");
  }
  const signer = new DocumentSigner(options);
  return pluginOfStep(CLIENT_PHASE.signBody, async (given, next) => {
    if (operations && !operations.includes(given.operation)) return next(given);
    const request = await withLoadedAttachments(given);
    const xml = wholeTreeOf(request);
    const { body } = xml;
    const [element, other] = nodesIn(body);
    if (!element || other) throw new TypeError("signBody needs a Body of one element");
    // `sign` gives the Body an id. Declared only then, its namespace would change the element's inclusive form.
    const isSignedAgain = request.call.options.plugins?.some(({ order }) => order === CLIENT_PHASE.sign);
    if (isSignedAgain) declarePrefix(body, "wsu", WSU);
    declareInherited(element);
    await signer.sign(element);
    return next({ ...request, xml });
  });
}

/**
 * The parts that trusted keys have signed, by the signatures that refer to `element` or to something around it. The
 * first part covers `element`.
 */
async function partsSignedWith(
  element: ElementNode,
  index: IndexedDocument,
  keys: TrustedKey[],
): Promise<SignedPart[]> {
  const claims = claimsIn(index);
  const signatures = new Set([element, ...ancestorsOf(element)].flatMap((node) => claims.get(node) ?? []));
  const parts = await checkSignatures([...signatures], index, keys);
  const covering = parts.find(({ target, form }) => isCovered(element, elementAt(target), form));
  if (!covering) distrust(`The reply has no signature of its ${element.tag.local}`);
  return [covering, ...parts.filter((part) => part !== covering)];
}

function isCovered(element: ElementNode, target: ElementNode, form: CanonicalForm): boolean {
  return [element, ...ancestorsOf(element)].includes(target) && !isOmitted(element, form);
}

/** Many servers sign the element as a document of its own, and put it into an envelope afterwards. */
async function partsSignedAlone(element: ElementNode, keys: TrustedKey[]): Promise<SignedPart[]> {
  element.parent = undefined;
  return await partsSignedWith(element, new IndexedDocument({ content: [element] }, "reply"), keys);
}

/** Should a plugin further out read the reply's text, no attribute around the element may give a prefix a meaning. */
function clearSections({ header, body }: SignedMessage): void {
  if (header) declareInherited(header);
  for (const section of [body, body.parent!]) {
    for (const { expanded } of section.tag.attributes) removeAttribute(section, expanded);
  }
}

async function checkBody(reply: SignedMessage, trust: Trust): Promise<Findings> {
  const { body, index } = reply;
  const [element, other] = nodesIn(body).filter((node) => !isSignature(node));
  if (!element || other) distrust("The reply's Body does not hold just one element");
  const inBody = nodesFrom(body).filter(isSignature);
  const keys = await trust(carriedCertificates(inBody.length ? inBody : index.nodes.filter(isSignature)));
  const parts = await partsSignedWith(element, index, keys).catch((error) => {
    if (!(error instanceof SignatureError)) throw error;
    return partsSignedAlone(element, keys).catch(() => Promise.reject(error));
  });
  const signed = coveredNodes(parts);
  applySignedAttributes(parts[0]!);
  applySignedScopes(element, parts[0]!, lookUp(body.tag.scope, "")!);
  element.parent = body;
  keepSigned(reply, signed);
  setContent(body, [element]);
  clearSections(reply);
  return { signed };
}

/** Refuses each reply whose Body's element is not signed by one of the certificates. The result has no Signature. */
export function verifyBody(options: TrustOptions): SoapPlugin {
  const trust = trustOf(options);
  return replyChecker(CLIENT_PHASE.verifyBody, (reply) => checkBody(reply, trust));
}
