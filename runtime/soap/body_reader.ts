import type { SoapAttachment, SoapLimits } from "../api.ts";
import { concat, textOf } from "../bytes.ts";
import { refuse } from "../limits.ts";
import type { XmlHandler } from "../xml/events.ts";
import { XmlReader } from "../xml/reader.ts";
import { parameter, readMultipart } from "./multipart.ts";

/** The charset of XML that starts with `head`: the byte-order mark's, else `stated`, else the declaration's. */
export function charsetOf(head: Uint8Array, stated?: string): string {
  const pair = head[0]! << 8 | head[1]!;
  if (pair === 0xfeff || pair === 0x003c) return "utf-16be";
  if (pair === 0xfffe || pair === 0x3c00) return "utf-16le";
  if (pair === 0xefbb) return "utf-8";
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  const declared = (): string | undefined =>
    /^\s*<\?xml[^>]+encoding\s*=\s*["'](?!utf-?16)([-.\w]+)/i.exec(textOf(head.subarray(0, 1024)))?.[1];
  return stated?.match(/[-.:\w]+/)?.[0] || declared() || "utf-8";
}

/** Turns the bytes of an HTTP body into XML events. A multipart body is held until its end. */
export class BodyReader {
  /** The whole body is held in memory. */
  multipart: boolean;
  #contentType: string;
  #reader: XmlReader;
  #attachments: SoapAttachment[];
  #held: Uint8Array[] = [];
  #charset = "";
  #whole: InstanceType<typeof TextDecoder> | undefined;
  #partial: InstanceType<typeof TextDecoder> | undefined;
  #midCharacter = false;
  #started = false;

  /** MIME parts are added to `attachments` before `handler` hears of the envelope. */
  constructor(contentType: string, handler: XmlHandler, limits: SoapLimits, attachments: SoapAttachment[]) {
    this.multipart = /^\s*multipart\//i.test(this.#contentType = contentType);
    this.#reader = new XmlReader(handler, limits);
    this.#attachments = attachments;
  }

  /** Reads the next bytes; `last` says that there are no more. */
  write(bytes: Uint8Array, last?: boolean): void {
    if (!this.#charset) {
      const count = this.#held.push(bytes);
      if (!last && (this.multipart || count < 1024 && !bytes.includes(62))) return;
      bytes = concat(this.#held.splice(0));
      let contentType = this.#contentType;
      // Some proxies replace the Content-Type of a multipart body, whose first line then tells the boundary.
      const boundary = !this.multipart && /^\s*--(\S+)\r?\n/.exec(textOf(bytes.subarray(0, 128)))?.[1];
      if (boundary) {
        this.#contentType = `;boundary="${boundary}"`;
        this.multipart = true;
        return this.write(bytes, last);
      }
      if (this.multipart) {
        const [root, ...others] = readMultipart(bytes, contentType);
        for (const part of others) this.#attachments.push(part);
        bytes = root!.bytes;
        contentType = root!.contentType ?? "";
      }
      this.#charset = charsetOf(bytes, parameter(contentType, "charset"));
    }
    let text = this.#decode(bytes, last);
    // Scripts often print a blank line before the declaration. This also drops the byte-order mark.
    if (!this.#started) this.#started = !!(text = text.trimStart());
    this.#reader.write(text, last);
  }

  #decode(bytes: Uint8Array, last?: boolean): string {
    try {
      const options = { fatal: true, ignoreBOM: true };
      const whole = this.#whole ??= new TextDecoder(this.#charset, options);
      // Decoding without `stream` is several times faster, and the same for UTF-8 between character boundaries.
      const continues = this.#midCharacter;
      if (bytes.length) this.#midCharacter = bytes.at(-1)! > 127;
      if (whole.encoding === "utf-8" && !continues && !this.#midCharacter) return whole.decode(bytes);
      const partial = this.#partial ??= new TextDecoder(this.#charset, options);
      return partial.decode(bytes, { stream: true }) + (last ? partial.decode() : "");
    } catch {
      return refuse(`cannot read the text as ${this.#charset}`);
    }
  }
}
