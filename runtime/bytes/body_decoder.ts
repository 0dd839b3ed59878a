import type { SoapAttachment } from "../api.ts";
import { refuse } from "../limits.ts";
import { binaryOf, concat } from "./bytes.ts";
import { charsetOf, decoderFor } from "./charset.ts";
import { parameter, readMultipart } from "./multipart.ts";

const GREATER_THAN = 0x3e;

/** Takes the next piece of a text; `last` says that there is no more. */
export interface TextSink {
  write(text: string, last: boolean): void;
}

/** Turns the bytes of an HTTP body into the text of its XML. A multipart body is held until its end. */
export class BodyDecoder {
  /** The whole body is held in memory. */
  multipart: boolean;
  #contentType: string;
  readonly #sink: TextSink;
  readonly #attachments: SoapAttachment[];
  /** The bytes that came before the charset could be told. */
  readonly #held: Uint8Array[] = [];
  #charset: string | undefined;
  #decode: ReturnType<typeof decoderFor> | undefined;
  #started = false;

  /** MIME parts are added to `attachments` before `sink` gets any text. */
  constructor(contentType: string, sink: TextSink, attachments: SoapAttachment[]) {
    this.multipart = /^\s*multipart\//i.test(contentType);
    this.#contentType = contentType;
    this.#sink = sink;
    this.#attachments = attachments;
  }

  /** Reads the next bytes; `last` says that there are no more. */
  write(bytes: Uint8Array, last: boolean): void {
    const xml = this.#charset ? bytes : this.#readStart(bytes, last);
    if (!xml) return;
    let text: string;
    try {
      this.#decode ??= decoderFor(this.#charset!);
      text = this.#decode(xml, last);
    } catch {
      refuse(`cannot read the text as ${this.#charset}`);
    }
    // Scripts often print a blank line before the declaration. This also drops the byte-order mark.
    if (!this.#started) text = text.trimStart();
    this.#started ||= text !== "";
    this.#sink.write(text, last);
  }

  /** Holds bytes until they tell the charset, and then gives those of the XML. */
  #readStart(bytes: Uint8Array, last: boolean): Uint8Array | undefined {
    this.#held.push(bytes);
    const lacksDeclaration = this.#held.length < 1024 && !bytes.includes(GREATER_THAN);
    if (!last && (this.multipart || lacksDeclaration)) return undefined;
    const body = concat(this.#held.splice(0));
    // Some proxies replace the Content-Type of a multipart body, whose first line then tells the boundary.
    const boundary = !this.multipart && /^\s*--(\S+)\r?\n/.exec(binaryOf(body.subarray(0, 128)))?.[1];
    if (boundary) {
      this.#contentType = `;boundary="${boundary}"`;
      this.multipart = true;
      return this.#readStart(body, last);
    }
    const [root, ...others] = this.multipart
      ? readMultipart(body, this.#contentType)
      : [{ bytes: body, contentType: this.#contentType }];
    for (const part of others) this.#attachments.push(part as SoapAttachment);
    this.#charset = charsetOf(root!.bytes, parameter(root!.contentType ?? "", "charset"));
    return root!.bytes;
  }
}
