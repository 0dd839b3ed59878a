// Where decrypted content stands. Anybody can move a captured cipher text, or with CBC change it, and watch the answer.
import { refuse } from "../../limits.ts";
import { addTo } from "../../objects.ts";
import { XMLNS } from "../../xml/names.ts";
import { ancestorsOf, type ElementNode, isNode, type NodeContent, nodesIn } from "../../xml/nodes.ts";
import { isSignature } from "../xmldsig/ids.ts";
import { isSecurity, WSSE, WSU_ID } from "./names.ts";
import type { PlainText, ReceivedEnvelope } from "./received.ts";

/** All but the white space of some content. */
function significantIn(content: NodeContent[]): NodeContent[] {
  return content.filter((item) => typeof item !== "string" || item.trim());
}

/** The element that a plain text consists of, if it is just one. */
function soleElementOf({ content }: PlainText): ElementNode | undefined {
  const [first, other] = significantIn(content);
  return first && !other && isNode(first) ? first : undefined;
}

function textLengthOf(content: NodeContent[]): number {
  return content.filter((item) => typeof item === "string").join("").replace(/\s/g, "").length;
}

function plainTextsByParent(plainTexts: PlainText[]): Map<ElementNode, PlainText[]> {
  const byParent = new Map<ElementNode, PlainText[]>();
  for (const plain of plainTexts) addTo(byParent, plain.parent, plain);
  return byParent;
}

/** Gives the test of whether all the values within an element came from cipher texts. */
export function encryptedTestOf({ plainTexts, body }: ReceivedEnvelope): (part: ElementNode) => boolean {
  const revealed = new Set(plainTexts.flatMap(({ content }) => content));
  const byParent = plainTextsByParent(plainTexts);
  const hasValues = ({ tag }: ElementNode): boolean =>
    tag.attributes.some(({ ns, expanded }) => ns !== XMLNS && expanded !== WSU_ID);
  const holdsOnlyRevealed = (node: ElementNode): boolean => {
    const own = byParent.get(node) ?? [];
    if (textLengthOf(node.content) > textLengthOf(own.flatMap(({ content }) => content))) return false;
    const children = nodesIn(node);
    // An empty Body has nothing to hide.
    if (!children.length) return own.length > 0 || node === body;
    return children.every((child) => revealed.has(child) || (!hasValues(child) && holdsOnlyRevealed(child)));
  };
  return (part) => [part, ...ancestorsOf(part)].some((node) => revealed.has(node)) || holdsOnlyRevealed(part);
}

/**
 * Refuses a plain text by CBC that is not a whole part. A sender who may add a few bytes anywhere learns from the answer
 * what a captured block decrypts to (XML Encryption 1.1 section 6.7).
 */
export function checkMalleablePlaces({ plainTexts, header, body }: ReceivedEnvelope, parts: readonly string[]): void {
  const isNamed = ({ tag }: ElementNode): boolean => parts.includes(tag.local);
  const byParent = plainTextsByParent(plainTexts);
  const isWholePart = (plain: PlainText): boolean => {
    const { parent } = plain;
    const element = soleElementOf(plain);
    if (element && ([header, body].includes(parent) || isSecurity(parent) || isNamed(element))) return true;
    const isAlone = byParent.get(parent)!.length === 1;
    const fillsParent = significantIn(plain.content).length === significantIn(parent.content).length;
    return isAlone && fillsParent && (parent === body || isNamed(parent));
  };
  if (plainTexts.some((plain) => plain.isMalleable && !isWholePart(plain))) {
    refuse("it has a cipher text by CBC that is no whole token, header block, Body or one of `parts`");
  }
}

/** Refuses a plain text that is not signed, unless it is a token, or a header block whose cipher notices changes. */
export function checkPlainTextsAreSigned({ plainTexts, header }: ReceivedEnvelope, signed: Set<ElementNode>): void {
  const isAccountedFor = (plain: PlainText): boolean => {
    if (signed.has(plain.parent)) return true;
    const element = soleElementOf(plain);
    if (!element) return false;
    if (signed.has(element)) return true;
    if (!plain.isMalleable) return plain.parent === header || isSecurity(plain.parent);
    const isLogin = element.tag.ns === WSSE && element.tag.local === "UsernameToken";
    return isSecurity(plain.parent) && (isLogin || isSignature(element));
  };
  if (!plainTexts.every(isAccountedFor)) refuse("it has encrypted content that is not signed");
}
