// deno-lint-ignore-file no-control-regex -- XML's character classes are made of control characters
// Character data: which characters XML allows, and how they are escaped (XML 1.0 sections 2.2, 2.4 and 4.1).
import { refuse } from "../limits.ts";
import { reject } from "../refusals.ts";
import type { Leniency } from "./events.ts";

const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&apos;": "'" };
const ESCAPES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };
/** Characters that XML 1.0 cannot carry. With the `u` flag, only a surrogate that stands alone is one of `\p{Cs}`. */
const ILLEGAL = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff\p{Cs}]/u;
const MAY_NEED_ESCAPING = /[^ !#-%'-;=?-\ud7ff]/;
const MAY_NEED_UNESCAPING = /[&\]\0-\x08\v-\x1f\ufffe\uffff]/;
const LAST_CODE_POINT = 0x10ffff;

/** Refuses a document that is not well-formed. */
export function malformed(what: string): never {
  return refuse(`malformed XML: ${what}`);
}

/** A copy of a piece of text. The piece itself would keep all of the text in memory. */
export function detached(piece: string): string {
  return ` ${piece}`.slice(1);
}

/** Whether text is only XML white space. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}

/** Whether text from a document stands for itself, with nothing to replace or to refuse. */
export function isPlainText(text: string): boolean {
  return !MAY_NEED_UNESCAPING.test(text);
}

/** Refuses text that holds a character which XML does not allow, unless `leniency` takes it. */
export function checkCharacters(text: string, leniency: Leniency | undefined): void {
  const at = text.search(ILLEGAL);
  if (at < 0) return;
  if (!leniency) malformed("illegal character");
  leniency.character(text.charCodeAt(at));
}

/** The character for `&#65;` or `&#x41;`; `undefined` for anything else. */
function referredCharacter(reference: string): string | undefined {
  const match = /^&#(?:(\d+)|x([\da-fA-F]+));$/.exec(reference);
  if (!match) return undefined;
  const code = match[1] ? parseInt(match[1], 10) : parseInt(match[2]!, 16);
  return code > LAST_CODE_POINT ? undefined : String.fromCodePoint(code);
}

/** Replaces character references and the five predefined entities. No other entity is ever expanded. */
export function unescapeXml(text: string, leniency?: Leniency, isXml11?: boolean): string {
  let result = "";
  let from = 0;
  let hasSurrogates = false;
  for (let at = text.indexOf("&"); at >= 0; at = text.indexOf("&", from)) {
    const end = text.indexOf(";", at) + 1;
    const reference = text.slice(at, end);
    let character = ENTITIES[reference];
    if (!character) {
      character = referredCharacter(reference) ?? malformed("bad reference after &");
      const isLegal = !ILLEGAL.test(character) || isXml11 && character > "\0" && character < " ";
      if (!isLegal && !leniency) malformed("bad reference after &");
      // A pair of surrogates is one character, and is heard of at its first half.
      if (!isLegal && !/[\udc00-\udfff]/.test(character)) leniency!.character(character.charCodeAt(0));
      hasSurrogates ||= !isLegal && character >= "\ud800";
    }
    result += text.slice(from, at) + character;
    from = end;
  }
  if (hasSurrogates && /\p{Cs}/u.test(result)) malformed("a reference to half of a surrogate pair");
  return result + text.slice(from);
}

/** The character for a reference, or the reference itself where it is malformed. */
export function unescapedOrKept(reference: string): string {
  try {
    return unescapeXml(reference);
  } catch {
    return reference;
  }
}

/**
 * How much of the text at the end of a piece can be read without the next piece. That leaves out what may be the start
 * of a reference, of a pair of references to surrogates, or of `]]>`.
 */
export function settledLength(text: string): number {
  let end = text.length - /]*$/.exec(text.slice(-2))![0].length;
  if (!text.includes("&")) return end;
  const reference = text.lastIndexOf("&");
  if (!text.includes(";", reference)) end = reference;
  const before = text.lastIndexOf("&", end - 1);
  return /^[\ud800-\udbff]$/.test(referredCharacter(text.slice(before, end)) ?? "") ? before : end;
}

/** Makes text safe as content or as an attribute's value, keeping the white space that a parser would change. */
export function escapeXml(text: string, attribute?: boolean): string {
  if (!MAY_NEED_ESCAPING.test(text)) return text;
  if (ILLEGAL.test(text)) reject("holds a character that XML cannot carry");
  return escapeMarkup(text, attribute);
}

/** The same, passing on any character that XML cannot carry. */
export function escapeMarkup(text: string, attribute?: boolean): string {
  const special = attribute ? /[<>&"\t\n\r]/g : /[<>&\r]/g;
  return text.replace(special, (character) => ESCAPES[character] ?? `&#${character.charCodeAt(0)};`);
}

/** XML with a reference for each character beyond ASCII. Its names must have none. */
export function asciiXml(xml: string): string {
  return xml.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0)};`);
}
