import type { SoapAttachment } from "../api.ts";
import { decoderForLabels } from "./charset_departures.ts";
import { declarationStart, documentStart, envelopeStart, lostMultipartType } from "./surroundings.ts";
import { refuse } from "../limits.ts";
import { binaryOf, concat } from "./bytes.ts";
import { declaredCharset, type Decode, decoderFor, markedCharset, statedCharset } from "./charset.ts";
import { parameter, readMultipart } from "./multipart.ts";

/** How far into a body its Envelope is looked for: at once, and at most. */
const FIRST_LOOK = 256;
const LAST_LOOK = 1 << 20;
/** More than the first line of a multipart body can have. */
const LONGEST_DELIMITER = 128;
/** Up to this size, each new chunk is looked at. */
const SHORT_START = 1024;
/** How many bytes of a stream may be held to tell their charset. */
const STREAM_WINDOW = 1 << 16;

/** How nearly every message starts, within so many bytes. It leaves nothing to be searched for or weighed. */
const USUAL_START = /^(<\?xml [^>]*>\s*)?<([-.\w]+:)?Envelope[\s/>]/;
const USUAL_START_BYTES = 64;
const OTHER_CHARSET = /(charset|encoding)(?!=["']?utf-8([;"']|$))/i;

/** Takes a document's text. */
export interface TextSink {
  /** `last` says that there is no more. */
  write(text: string, last: boolean): void;
  /** The document is whole, and what follows is no part of it. */
  readonly ended: boolean;
}

/** How to decode a body. */
export interface BodyOptions {
  contentType: string;
  /** Overrides what the body says of its charset. */
  charset?: string | undefined;
  streaming?: boolean;
  /** Gets the MIME parts, before the sink gets any text. */
  attachments: SoapAttachment[];
  warn(message: string): void;
}

/** The first bytes up to the Envelope's start tag, a character each; `undefined` where that is not among them. */
function beforeEnvelope(bytes: Uint8Array): string | undefined {
  for (let size = FIRST_LOOK; size <= LAST_LOOK; size *= 4) {
    const head = binaryOf(bytes.subarray(0, size));
    const start = envelopeStart(head);
    if (start !== undefined) return head.slice(0, start);
    if (size >= bytes.length) break;
  }
  return undefined;
}

/** Turns the bytes of an HTTP body into the text of its XML. A multipart body is held until its end. */
export class BodyDecoder {
  /** The body is a package of parts, and is held in memory. */
  multipart: boolean;
  /** The start tag of an Envelope has been seen. */
  foundEnvelope = false;
  #contentType: string;
  readonly #sink: TextSink;
  readonly #options: BodyOptions;
  /** The bytes that came before the Envelope could be found, and how many there were at the last look. */
  #held: Uint8Array[] = [];
  #size = 0;
  #lookedAt = 0;
  #decode: Decode | undefined;
  #started = false;

  constructor(sink: TextSink, options: BodyOptions) {
    this.multipart = /^\s*(multipart\/|application\/dime)/i.test(options.contentType);
    this.#contentType = options.contentType;
    this.#sink = sink;
    this.#options = options;
  }

  /** Reads the next bytes; `last` says that there are no more. */
  write(bytes: Uint8Array, last: boolean): void {
    if (!this.#size && this.#isUsual(bytes)) {
      this.#size = bytes.length;
      this.#decode = decoderFor("utf-8");
      this.foundEnvelope = true;
    }
    const xml = this.#decode ? bytes : this.#readStart(bytes, last);
    if (!xml) return;
    const { text, notOf } = this.#decode!(xml, last);
    // This also drops the byte-order mark.
    const trimmed = this.#started ? text : text.trimStart();
    this.#started ||= trimmed !== "";
    this.#sink.write(trimmed, last && !notOf);
    if (!notOf) return;
    if (!this.#sink.ended) refuse(`cannot read the text as ${notOf}; name the charset that it is in with \`charset\``);
    this.#sink.write("\ufffd", last);
  }

  #isUsual(start: Uint8Array): boolean {
    const head = binaryOf(start.subarray(0, USUAL_START_BYTES));
    const mayBeUtf8 = !this.multipart && !this.#options.charset && !OTHER_CHARSET.test(head + this.#contentType);
    return mayBeUtf8 && USUAL_START.test(head);
  }

  /** Holds bytes until they reach the Envelope, and then gives those of the XML. */
  #readStart(bytes: Uint8Array, last: boolean): Uint8Array | undefined {
    this.#held.push(bytes);
    this.#size += bytes.length;
    // Looking again only once the bytes have doubled keeps the cost linear.
    const isWorthALook = !this.multipart && (this.#size < SHORT_START || this.#size > 2 * this.#lookedAt);
    if (!last && !isWorthALook) return undefined;
    const body = concat(this.#held);
    this.#held = [body];
    this.#lookedAt = this.#size;
    const lostType = this.multipart ? undefined : lostMultipartType(binaryOf(body.subarray(0, LONGEST_DELIMITER)));
    if (lostType) {
      this.#contentType = lostType;
      this.multipart = true;
    }
    if (!this.multipart) return this.#startDocument(body, this.#contentType, last);
    if (!last) return undefined;
    if (/^\s*application\/dime/i.test(this.#contentType)) {
      refuse("the message is DIME, which is not supported; ask for MTOM");
    }
    const [root, ...others] = readMultipart(body, this.#contentType);
    for (const part of others) this.#options.attachments.push(part);
    return this.#startDocument(root!.bytes, root!.contentType ?? "", last);
  }

  /** Once the bytes tell where the document starts and what its charset is, gives them from there. */
  #startDocument(bytes: Uint8Array, contentType: string, last: boolean): Uint8Array | undefined {
    const { charset, streaming, warn } = this.#options;
    const marked = markedCharset(bytes);
    const isWide = marked?.startsWith("utf-16");
    const before = isWide ? "" : beforeEnvelope(bytes);
    if (before === undefined && !last && bytes.length < LAST_LOOK) return undefined;
    this.foundEnvelope = before !== undefined && !isWide;
    const declared = declaredCharset(bytes.subarray(declarationStart(before ?? ""), before?.length));
    const stated = statedCharset(parameter(contentType, "charset"));
    const known = charset ?? marked;
    this.#decode = known
      ? decoderFor(known)
      : decoderForLabels(stated, declared, streaming ? STREAM_WINDOW : Infinity, warn);
    this.#held = [];
    return bytes.subarray(before ? documentStart(before, warn) : 0);
  }
}
