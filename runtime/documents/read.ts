// Reads documents that stand alone, whole or as a stream of records.
import { textOrBytes } from "../bytes/document_decoder.ts";
import type { DecodeOptions } from "../codec/decoder.ts";
import { isStreamable, pieceSizeFor } from "../codec/streaming.ts";
import type { XmlElement } from "../element.ts";
import type { Vocabulary } from "../tables.ts";
import { type DocumentPiece, DocumentReader } from "./document_reader.ts";
import { documentShapeOf, rootNamed } from "./roots.ts";
import { xmlText } from "./write.ts";

/**
 * A whole document.
 * @ignore
 */
export type WholeDocument = string | Uint8Array | ArrayBuffer | XmlElement;

/** The text or the bytes of a whole document. An `XmlElement` has no lines, so the reader is told to give none. */
export function wholePieceFor(reader: DocumentReader, xml: WholeDocument): DocumentPiece {
  // The reader refuses a number with a clear error, and so a missing document too.
  if (!Array.isArray((xml as XmlElement | undefined)?.children)) return textOrBytes((xml ?? 0) as DocumentPiece);
  reader.hasLines = false;
  return xmlText(xml as XmlElement);
}

/** Reads a document by tables. Generated code calls this and gives it its type. */
export function readXmlWith<Value>(
  vocabulary: Vocabulary,
  name: string,
  xml: WholeDocument,
  options?: DecodeOptions,
): Value {
  const reader = new DocumentReader(rootNamed(vocabulary, name), options);
  return reader.readAll(wholePieceFor(reader, xml)) as Value;
}

/** The chunks of a stream, which is cancelled if the loop is left. Not every browser can iterate one by itself. */
async function* piecesOf(body: ReadableStream<DocumentPiece>): AsyncGenerator<DocumentPiece> {
  const source = body.getReader();
  try {
    for (let chunk = await source.read(); !chunk.done; chunk = await source.read()) yield chunk.value;
  } finally {
    source.cancel().catch(() => {});
  }
}

function chunksFor(reader: DocumentReader, body: unknown): AsyncIterable<DocumentPiece> | DocumentPiece[] {
  const source = Object(body);
  if ("getReader" in source) return piecesOf(source);
  if (Symbol.asyncIterator in source || Array.isArray(source)) return source;
  // A generator of pieces is iterable, and so are a string and bytes.
  const isWhole = typeof body === "string" || ArrayBuffer.isView(body) || !(Symbol.iterator in source);
  return isWhole ? [wholePieceFor(reader, body as WholeDocument)] : source;
}

/** Streams a document's records by tables. Generated code calls this and gives it its type. */
export async function* streamXmlWith<Item>(
  vocabulary: Vocabulary,
  name: string,
  body: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string> | WholeDocument,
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
    for await (const chunk of chunksFor(reader, body)) {
      if (typeof chunk !== "string" && !ArrayBuffer.isView(chunk)) throw new TypeError("Expected XML as text or bytes");
      for (let at = 0; at < chunk.length; at += step) {
        const piece = typeof chunk === "string" ? wholeCharacters(chunk, at, step) : chunk.subarray(at, at + step);
        reader.write(piece, false);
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
  return text.slice(at ? boundary(at) : 0, boundary(at + length));
}
