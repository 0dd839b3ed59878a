import { EncodeError } from "../errors.ts";
import { refuse } from "../limits.ts";
import { ILLEGAL } from "./names.ts";

const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&apos;": "'" };
const ESCAPES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", '"': "&quot;" };
const NOT_PLAIN = /[^ !#-%'-;=?-\ud7ff]/;

function isIllegal(text: string): boolean {
  return ILLEGAL.test(text) || /\p{Cs}/u.test(text);
}

/** Replaces character references and the five predefined entities. No other entity is ever expanded. */
export function unescapeXml(text: string): string {
  let result = "";
  let from = 0;
  for (let at; (at = text.indexOf("&", from)) >= 0;) {
    const end = text.indexOf(";", at) + 1;
    const reference = text.slice(at, end);
    let character = ENTITIES[reference];
    if (!character) {
      const code = /^&#(\d+|x[\da-fA-F]+);$/.test(reference) ? +("0" + reference.slice(2, -1)) : 0;
      character = String.fromCodePoint(code > 0x10ffff ? 0 : code);
      if (isIllegal(character)) refuse("malformed XML: bad reference after &");
    }
    result += text.slice(from, at) + character;
    from = end;
  }
  return result + text.slice(from);
}

/** Makes text safe as content or as an attribute's value, keeping the white space that a parser would change. */
export function escapeXml(text: string, attribute?: boolean): string {
  if (!NOT_PLAIN.test(text)) return text;
  if (isIllegal(text)) throw new EncodeError("holds a character that XML cannot carry");
  return text.replace(attribute ? /[<>&"\t\n\r]/g : /[<>&\r]/g, (c) => ESCAPES[c] ?? `&#${c.charCodeAt(0)};`);
}

/** Whether text is only XML white space. */
export function isBlank(text: string): boolean {
  return !/[^ \t\n\r]/.test(text);
}
