// Encodes a document in another charset than UTF-8.
import { bytesOf } from "../bytes/bytes.ts";
import { LAST_ASCII } from "../bytes/charset.ts";
import { reject } from "../refusals.ts";

const OWN_DECLARATION = /^\ufeff?(?:<\?xml\s+(version\s*=\s*\S+?["'])[^>]*?(\s+standalone\s*=\s*\S+?["'])?\s*\?>)?/;
/** A comment, a CDATA section, a processing instruction, any other markup, or text. */
const XML_TOKEN = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<[^"'<>]*(?:(?:"[^"]*"|'[^']*')[^"'<>]*)*>?|[^<]+/g;
const BEYOND_ASCII = /\P{ASCII}/gu;
const FIRST_AFTER_CONTROLS = 0xa0;

function decoderOf(charset: string): InstanceType<typeof TextDecoder> {
  try {
    if (/^[A-Za-z][-.\w]*$/.test(charset)) return new TextDecoder(charset);
  } catch { /* It is refused below. */ }
  throw new TypeError(`"${charset}" is no charset that this platform knows; name one such as "ISO-8859-1"`);
}

/** The characters beyond ASCII that a charset has in a single byte, each with that byte. */
function singleBytesOf(charset: string): Map<string, number> {
  const bytes = new Map<string, number>();
  if (/ascii|^ansi_x3/i.test(charset)) return bytes;
  // The platform takes an ISO charset for the Windows one, which has letters where the ISO one has controls.
  const first = /^(windows|cp12|koi|mac|ibm866)/i.test(charset) ? LAST_ASCII + 1 : FIRST_AFTER_CONTROLS;
  for (let byte = first; byte <= 0xff; byte++) {
    // Without `stream`, some releases of Node read windows-1252 as Latin-1.
    const character = decoderOf(charset).decode(Uint8Array.of(byte), { stream: true });
    if (/^[^\x80-\x9f\ufffd]$/.test(character)) bytes.set(character, byte);
  }
  return bytes;
}

/** A token with a reference for each character that `has` lacks, wherever XML allows a reference. */
function withReferences(token: string, has: (character: string) => boolean): string {
  const referring = (text: string, before = "", after = ""): string =>
    text.replace(BEYOND_ASCII, (each) => has(each) ? each : `${before}&#${each.codePointAt(0)};${after}`);
  if (token[0] !== "<") return referring(token);
  if (token.startsWith("<![CDATA[")) return referring(token, "]]>", "<![CDATA[");
  return /^<[!?]/.test(token) ? token : token.replace(/"[^"]*"|'[^']*'/g, (value) => referring(value));
}

function inSingleBytes(xml: string, charset: string): Uint8Array {
  const known = singleBytesOf(charset);
  const text = xml.replace(XML_TOKEN, (token) => withReferences(token, (character) => known.has(character)));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const byte = code <= LAST_ASCII ? code : known.get(text[i]!);
    bytes[i] = byte ??
      reject(`a name or a comment holds "${String.fromCodePoint(text.codePointAt(i)!)}", which ${charset} lacks`);
  }
  return bytes;
}

function inUtf16(xml: string, isLittleEndian: boolean): Uint8Array {
  const text = `\ufeff${xml}`;
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), isLittleEndian);
  return new Uint8Array(view.buffer);
}

/** A document's bytes in a charset, with a declaration that names it. Generated code calls this. */
export function xmlBytesIn(xml: string, charset: string): Uint8Array {
  const { encoding } = decoderOf(charset);
  if (/\p{Cs}/u.test(xml)) reject("holds a character that XML cannot carry");
  const [old, version = 'version="1.0"', standalone = ""] = OWN_DECLARATION.exec(xml)!;
  const declared = `<?xml ${version} encoding="${charset}"${standalone}?>${xml.slice(old.length)}`;
  if (encoding === "utf-8") return bytesOf(declared);
  return encoding.startsWith("utf-16") ? inUtf16(declared, encoding === "utf-16le") : inSingleBytes(declared, charset);
}
