// Reads documents that stand alone, whole or as a stream of records.
import { DocumentDecoder, textOrBytes } from "../bytes/document_decoder.ts";
import { type DecodeOptions, Decoder, withPath } from "../codec/decoder.ts";
import { link } from "../codec/link.ts";
import { isStreamable, pieceSizeFor } from "../codec/streaming.ts";
import type { XmlElement } from "../element.ts";
import { bound, limitsOf, refuse } from "../limits.ts";
import type { Struct } from "../objects.ts";
import { type Field, type Vocabulary, WHOLE_VALUE } from "../tables.ts";
import { XmlReader } from "../xml/reader.ts";
import { documentShapeOf, rootNamed } from "./roots.ts";
import { xmlText } from "./write.ts";

type Piece = string | Uint8Array;

/** Reads one document, piece by piece. */
export class DocumentReader {
  readonly decoder: Decoder;
  readonly #text = new DocumentDecoder();
  readonly #xml: XmlReader;
  /** The limit on the input since the start, or in a stream since the last record. */
  readonly limit: "replyBytes" | "recordBytes";
  #size = 0;
  #keptElements = 0;

  constructor(root: Field, options: DecodeOptions = {}, streamed?: string) {
    const limits = limitsOf(options.limits);
    const archive = { count: (): void => bound(limits, "keptElements", ++this.#keptElements) };
    const state = {
      options: { ...options, omitsDefaults: true },
      limits,
      attachments: [],
      archive,
      encoding: undefined,
    };
    const codec = link(documentShapeOf(root));
    codec.stray ??= (_, tag) => refuse(`expected ${root.local}, got ${tag.expanded}`);
    this.decoder = new Decoder(codec, state, streamed);
    this.limit = streamed === undefined ? "replyBytes" : "recordBytes";
    this.#xml = new XmlReader(this.decoder, limits);
  }

  /** Reads the next piece; `last` says that there is no more. */
  write(piece: Piece, last: boolean): void {
    withPath(this.decoder, () => {
      this.#size += piece.length;
      bound(this.decoder.limits, this.limit, this.#size);
      this.#xml.write(this.#text.read(piece, last), last);
    });
  }

  /** The records that have been read since the last call. */
  takeRecords(): unknown[] {
    if (this.decoder.records.length) this.#size = this.#keptElements = 0;
    return this.decoder.records.splice(0);
  }

  /** The root's value, once all is read. */
  value(): unknown {
    return (this.decoder.complete() as Struct)[WHOLE_VALUE];
  }
}

/** Reads a document by tables. Generated code calls this and gives it its type. */
export function readXmlWith<Value>(
  vocabulary: Vocabulary,
  name: string,
  xml: string | Uint8Array | ArrayBuffer | XmlElement,
  options?: DecodeOptions,
): Value {
  const reader = new DocumentReader(rootNamed(vocabulary, name), options);
  const isElement = Array.isArray((xml as XmlElement | undefined)?.children);
  reader.write(isElement ? xmlText(xml as XmlElement) : textOrBytes((xml ?? 0) as Piece), true);
  return reader.value() as Value;
}

/** The chunks of a stream, which is cancelled if the loop is left. Not every browser can iterate one by itself. */
async function* piecesOf(body: ReadableStream<Piece> | AsyncIterable<Piece>): AsyncGenerator<Piece> {
  if (!("getReader" in body)) return yield* body;
  const source = body.getReader();
  try {
    for (let chunk = await source.read(); !chunk.done; chunk = await source.read()) yield chunk.value;
  } finally {
    source.cancel().catch(() => {});
  }
}

/** Streams a document's records by tables. Generated code calls this and gives it its type. */
export async function* streamXmlWith<Item>(
  vocabulary: Vocabulary,
  name: string,
  body: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>,
  path: readonly string[],
  options?: DecodeOptions,
): AsyncIterable<Item> {
  const root = rootNamed(vocabulary, name);
  if (!isStreamable(documentShapeOf(root), path)) {
    throw new TypeError(`${root.local} has no repeated element at "${path.join(".")}"`);
  }
  const reader = new DocumentReader(root, options, path.join("."));
  const step = pieceSizeFor(reader.decoder.limits.recordBytes);
  try {
    for await (const chunk of piecesOf(body)) {
      for (let at = 0; at < chunk.length; at += step) {
        reader.write(
          typeof chunk === "string" ? wholeCharacters(chunk, at, step) : chunk.subarray(at, at + step),
          false,
        );
        for (const record of reader.takeRecords()) yield record as Item;
      }
    }
    reader.write(new Uint8Array(), true);
  } catch (error) {
    // The records before a fault are good.
    yield* reader.takeRecords() as Item[];
    throw error;
  }
  yield* reader.takeRecords() as Item[];
}

/** A slice of text whose ends are moved so that neither parts a pair of surrogates. */
function wholeCharacters(text: string, at: number, length: number): string {
  const boundary = (offset: number): number => /[\udc00-\udfff]/.test(text[offset] ?? "") ? offset + 1 : offset;
  return text.slice(at && boundary(at), boundary(at + length));
}
