// Hides secrets in what is logged, by the names that they stand under.
import type { HeaderFields } from "../soap/message.ts";
import { splitQName } from "../xml/names.ts";
import { escapeMarkup, unescapedOrKept } from "../xml/text.ts";

const SECRET_WORD =
  /pass(w|phrase|code|$)|pwd|secret|(?<!username)token|session|credential|authoriz|authenticat|cookie|jwt/i;
const SECRET_KEY = /(^|[-_]|api|access|private|license|subscription|auth|account|app|client|shared)key$|api[-_]?key/i;
const SECRET_NAME = /^(pin|otp|sig|sign|nonce|assertion)$|(^|[-_])(auth|signature)$/i;
const CHALLENGE_HEADER = /^(www|proxy)-authenticate$/;
/** What follows a scheme in place of parameters, as with NTLM and Negotiate (RFC 9110 section 11.2). */
const CHALLENGE_TOKEN = /(?<=(?:^|,) ?[-\w]+ )[-\w.~+/]+=*(?=,|$)/g;
const MASK = "***";

/** A section, a comment, a tag or text, any of which may be cut off. */
const XML_PIECE = /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<(?:"[^"<]*"?|'[^'<]*'?|[^<>"'])*>?|[^<]+/g;
const XML_ATTRIBUTE = /(\s([^\s=]+)\s*=\s*)(?:"([^"]*)"?|'([^']*)'?)/g;
const HARMLESS_ATTRIBUTE = /^xmlns|Type$|(^|:)(Id|URI|type|nil|mustUnderstand)$/;
/** An attribute that says what its element holds, as in `<param name="password">`. */
const NAMING_ATTRIBUTE = /\s(?:name|key)\s*=\s*["']([^"']*)/i;
/** The start of `name=value`, as in a query or a connection string, and of `"name": "value"`, as in JSON. */
const VALUE_START = /(?<![-\w])([-\w]+)(?: ?= ?["']?|%3D|"\s*:\s*")/gi;
const VALUE_AFTER_START = /(?<=")(?:\\.|[^"\\])*|(?<=')[^']*|[^&;"<\n]{0,200}(?=;)|[^&;\s"<]*/y;
/** XML in a string, in XML in a string, and so on, is looked into this many times. What lies deeper is hidden. */
const MAX_NESTING = 4;
/** Echoes of a shorter secret are not looked for, since it is part of too many words. */
const SHORTEST_ECHO = 6;
/** Each one that is remembered costs a search. */
const MAX_SECRETS = 64;

/** Text without its references. One that is malformed stays. */
function looselyUnescaped(text: string): string {
  return text.replace(/&#?\w{1,8};/g, unescapedOrKept);
}

/** Hides secrets in what is logged of one exchange. What it has hidden once, it also hides where that is echoed. */
export class Masker {
  #names: string[];
  #seen = new Set<string>();

  /** `names` are further elements, attributes and headers to hide, and `values` secrets that are known already. */
  constructor(names: string[], values: string[] = []) {
    for (const value of values) this.#hide(value);
    this.#names = names.map((name) => name.toLowerCase());
  }

  #isSecret(qname: string): boolean {
    const [, local] = splitQName(qname);
    return [SECRET_WORD, SECRET_KEY, SECRET_NAME].some((pattern) => pattern.test(local)) ||
      this.#names.includes(local.toLowerCase());
  }

  #hide(value: string): string {
    if (!value.trim()) return value;
    if (value.length >= SHORTEST_ECHO && this.#seen.size < MAX_SECRETS) this.#seen.add(value);
    return MASK;
  }

  /** Text that is not XML, such as a URL. */
  text(text: string): string {
    let masked = "";
    let copied = 0;
    for (const { 0: start, 1: name, index } of text.matchAll(VALUE_START)) {
      // In a query, `code` is a key of Azure's or a grant of OAuth's.
      const isGrant = name === "code" && /[?&]/.test(text[index - 1] ?? "");
      if (index < copied || !isGrant && !this.#isSecret(name!)) continue;
      const at = index + start.length;
      VALUE_AFTER_START.lastIndex = at;
      const [value] = VALUE_AFTER_START.exec(text)!;
      masked += text.slice(copied, at) + this.#hide(value);
      copied = at + value.length;
    }
    masked = (masked + text.slice(copied)).replace(/(?<=:\/\/)[^/\s]+(?=@)/g, (user) => this.#hide(user));
    return [...this.#seen].reduce((rest, value) => rest.replaceAll(value, MASK), masked);
  }

  /** HTTP headers, a line each. */
  headers(headers: HeaderFields): string {
    let lines = "";
    headers.forEach((value, spelledName) => {
      const name = spelledName.toLowerCase();
      lines += `${name}: ${this.#header(name, value)}\n`;
    });
    return lines;
  }

  #header(name: string, value: string): string {
    // A challenge says why a login has failed. Only its tokens and nonces are of use to a thief.
    const isChallenge = CHALLENGE_HEADER.test(name) && !this.#names.includes(name);
    if (isChallenge) return this.text(value.replace(CHALLENGE_TOKEN, MASK));
    return this.#isSecret(name) ? this.#hide(value.replace(/^(Basic|Bearer) /, "")) : this.text(value);
  }

  /** XML, which may be malformed or cut off. */
  xml(xml: string, nesting = 0): string {
    if (nesting > MAX_NESTING) return MASK;
    /** How many open elements are secret, or inside one that is. */
    let hidden = 0;
    return xml.replace(XML_PIECE, (piece) => {
      const [, slash, name] = /^<(\/?)([^\s/>!?]+)/.exec(piece) ?? [];
      if (!name) return this.#content(piece, hidden > 0, nesting);
      if (slash && hidden) hidden--;
      const secret = hidden > 0 || this.#isSecret(name) || this.#isSecret(NAMING_ATTRIBUTE.exec(piece)?.[1] ?? "");
      if (secret && !slash && !piece.endsWith("/>")) hidden++;
      return piece.replace(XML_ATTRIBUTE, (all, start, key: string, double?: string, single?: string) => {
        if (HARMLESS_ATTRIBUTE.test(key)) return all;
        const value = double ?? single!;
        const masked = this.#escaped(value, secret || this.#isSecret(key), nesting);
        return masked === value ? all : `${start}"${masked.replaceAll('"', "&quot;")}"`;
      });
    });
  }

  /** What stands between tags. */
  #content(piece: string, secret: boolean, nesting: number): string {
    const [, opener, inner = "", closer] = /^(<!\[CDATA\[|<!--)([^]*?)(\]\]>|-->|)$/.exec(piece) ?? [];
    if (opener) return secret ? this.#hide(inner) : opener + this.xml(inner, nesting + 1) + closer;
    if (piece[0] !== "<") return this.#escaped(piece, secret, nesting);
    return secret ? MASK : this.text(piece);
  }

  /** Escaped text, which may be XML itself. It stays as it was written unless it holds a secret. */
  #escaped(written: string, secret: boolean, nesting: number): string {
    const text = looselyUnescaped(written);
    if (secret) return this.#hide(text);
    const masked = text.includes("<") ? this.xml(text, nesting + 1) : this.text(text);
    return masked === text ? written : escapeMarkup(masked);
  }
}

/** XML with references for the control characters that a terminal would obey. Tabs and line ends stay. */
export function withoutControls(text: string): string {
  return text.replace(/(?![\t\n]|\r\n)\p{Cc}/gu, (character) => `&#${character.charCodeAt(0)};`);
}
