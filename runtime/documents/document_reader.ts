// Joins the layers of reading a document: bytes, its prolog, XML events and values.
import { DocumentDecoder } from "../bytes/document_decoder.ts";
import type { Codec } from "../codec/codec.ts";
import { atPath, type DecodeOptions } from "../codec/decoder.ts";
import { link } from "../codec/link.ts";
import { StreamedRecords } from "../codec/streaming.ts";
import { DecodeError } from "../errors.ts";
import { bound, limitsOf } from "../limits.ts";
import type { Struct } from "../objects.ts";
import { withoutPath } from "../refusals.ts";
import { type Field, type Vocabulary, WHOLE_VALUE } from "../tables.ts";
import { XmlReader } from "../xml/reader.ts";
import { DoctypeFilter } from "./doctype.ts";
import { LayoutDecoder } from "./layout.ts";
import { LineCounter, LocatingDecoder, positionText } from "./positions.ts";
import { anyRootCodecOf, rootCodecOf } from "./roots.ts";
import { SIGNATURE_NAMESPACE, SignedValues } from "./signed_values.ts";

/** A piece of a document. */
export type DocumentPiece = string | Uint8Array;

/** Whether tables were made with `--lossless`, which shows in any object type. */
function isLossless(roots: Field[]): boolean {
  const object = roots.find(({ type }) => type.fields);
  return !!object && !!link(object.type).keep;
}

function withPlainLineEnds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Reads one document, piece by piece. */
export class DocumentReader {
  readonly decoder: LocatingDecoder;
  /** Whether errors get a line and a column. */
  hasLines = true;
  readonly #charset = new DocumentDecoder();
  readonly #doctype = new DoctypeFilter();
  readonly #lines = new LineCounter();
  #xml: XmlReader | undefined = undefined;
  #endsInReturn = false;
  /** The limit on the input since the start, or in a stream since the last record. */
  readonly #limit: "replyBytes" | "recordBytes";
  readonly #streamed: StreamedRecords | undefined;
  #size = 0;
  #keptElements = 0;

  /** The root is the one that is given, or any of a vocabulary's. Records at the path `streamed` are handed out. */
  constructor(root: Field | Vocabulary, options: DecodeOptions = {}, streamed?: string) {
    const limits = limitsOf(options.limits);
    const count = (): void => {
      this.#keptElements++;
      bound(limits, "keptElements", this.#keptElements);
    };
    const state = {
      options: { ...options, omitsDefaults: true },
      limits,
      attachments: [],
      archive: { count },
      encoding: undefined,
    };
    const isAny = "elements" in root;
    const codec: Codec = isAny ? anyRootCodecOf(root) : rootCodecOf(root);
    const DecoderClass = isLossless(isAny ? root.elements : [root]) ? LayoutDecoder : LocatingDecoder;
    this.decoder = new DecoderClass(codec, state);
    this.#streamed = streamed === undefined ? undefined : new StreamedRecords(streamed);
    this.decoder.stream = this.#streamed;
    this.#limit = streamed === undefined ? "replyBytes" : "recordBytes";
  }

  /** Reads the next piece; `last` says that there is no more. */
  write(piece: DocumentPiece, last: boolean): void {
    let text: string;
    try {
      this.#size += piece.length;
      bound(this.decoder.limits, this.#limit, this.#size);
      text = this.#textOf(piece, last);
    } catch (error) {
      throw atPath(this.decoder, error);
    }
    if (!text && !last) return;
    const xml = this.#xml ??= this.#start(text, last);
    this.#lines.moveTo(xml.offset);
    this.#lines.add(text);
    try {
      xml.write(text, last);
    } catch (thrown) {
      const error = atPath(this.decoder, thrown);
      const needsLine = error instanceof DecodeError && error.line === undefined && this.hasLines;
      throw needsLine ? this.#located(error, xml) : error;
    }
  }

  /** The text of a piece, with `\n` for each line end, so that an offset in it is the reader's. */
  #textOf(piece: DocumentPiece, last: boolean): string {
    const text = this.#doctype.read(this.#charset.read(piece, last), last);
    const rest = this.#endsInReturn && text[0] === "\n" ? text.slice(1) : text;
    if (text) this.#endsInReturn = text.endsWith("\r");
    return withPlainLineEnds(rest);
  }

  #start(text: string, isWhole: boolean): XmlReader {
    const { decoder } = this;
    const { limits } = decoder;
    const reread = (root: Field, xml: string): unknown => new DocumentReader(root, { limits }).readAll(xml);
    const maySign = isWhole && text.includes(SIGNATURE_NAMESPACE);
    const handler = maySign ? new SignedValues(decoder, text, () => reader.position, reread) : decoder;
    const reader: XmlReader = new XmlReader(handler, limits);
    this.#lines.count(withPlainLineEnds(this.#charset.leadingSpace));
    if (this.hasLines) decoder.locate = () => this.#lines.moveToToken(reader);
    return reader;
  }

  #located(error: DecodeError, xml: XmlReader): DecodeError {
    const [position, entity] = this.#lines.moveToRefusal(xml);
    const problem = entity ? `the entity &${entity}; is undefined, since no DTD is read` : withoutPath(error);
    return Object.assign(new DecodeError(problem + positionText(position), error.path), position);
  }

  /** The records that have been read since the last call. */
  takeRecords(): unknown[] {
    const records = this.#streamed?.records.splice(0) ?? [];
    if (records.length) this.#size = this.#keptElements = 0;
    return records;
  }

  /** Reads a whole document, and gives its root's value. */
  readAll(xml: DocumentPiece): unknown {
    this.write(xml, true);
    return (this.decoder.complete() as Struct)[WHOLE_VALUE];
  }
}
