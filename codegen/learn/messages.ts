// Reads a saved message as the operation that it belongs to, and reports its departures.
import { DocumentDecoder } from "../../runtime/bytes/document_decoder.ts";
import { DocumentReader } from "../../runtime/documents/read.ts";
import { rootsByName } from "../../runtime/documents/roots.ts";
import type { ReadOptions } from "../../runtime/codec/decoder.ts";
import { operationStem } from "../../runtime/soap/result_departures.ts";
import { typedDetail, typedHeaders } from "../../runtime/features/declared_parts.ts";
import { encoded } from "../../runtime/features/encoded.ts";
import { limitsOf, refuse } from "../../runtime/limits.ts";
import { preferring } from "../../runtime/objects.ts";
import { readOpening } from "../../runtime/server/dispatch.ts";
import { readFault } from "../../runtime/soap/fault.ts";
import { MessageReader } from "../../runtime/soap/message_reader.ts";
import { isSoap } from "../../runtime/soap/versions.ts";
import type { Message, Operation, Service } from "../../runtime/tables.ts";
import type { XmlName } from "../../runtime/xml/events.ts";
import { XmlReader } from "../../runtime/xml/reader.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";

/** An envelope as it was sent or received. */
export interface SavedMessage {
  /** Its name in what is said about it. */
  name: string;
  bytes: Uint8Array;
  contentType?: string;
  /** The operation that it is the reply of, where that is known. */
  operation?: string;
}

/** How far into a file its root is looked for. */
const ROOT_WITHIN = 1 << 16;

type Listener = NonNullable<ReadOptions["onClue"]>;

/** A message of an operation. */
interface Candidate {
  operation: Operation;
  message: Message;
}

/** One operation that has every header and fault, as which a Fault is read: its Body does not tell whose it is. */
function anyOperation(operations: Operation[]): Candidate {
  const outputs = operations.flatMap(({ output }) => output ?? []);
  const headers = outputs.flatMap((output) => output.headers ?? []);
  const message: Message = { parts: [], headers, readHeaders: typedHeaders };
  if (outputs.length && outputs.every(({ encoding }) => encoding)) message.encoding = encoded;
  const faults = operations.flatMap((operation) => operation.faults ?? []);
  return { operation: { name: "", action: "", input: message, faults, readDetail: typedDetail }, message };
}

/** The messages that an envelope may be, by the first element of its Body. */
function candidatesFor(operations: Operation[], first: XmlName | undefined, known: string | undefined): Candidate[] {
  const replies = operations.flatMap((operation) => operation.output ? [{ operation, message: operation.output }] : []);
  if (known !== undefined) return replies.filter(({ operation }) => operation.name === known).slice(0, 1);
  if (!first) return [];
  if (first.local === "Fault" && isSoap(first)) return [anyOperation(operations)];
  const all = [...replies, ...operations.map((operation) => ({ operation, message: operation.input }))];
  const named = all.filter(({ message: { parts: [part] } }) => (part?.local ?? part?.name) === first.local);
  if (named.length) return preferring(named, [({ message: { parts: [part] } }) => (part!.ns ?? "") === first.ns]);
  return replies.filter(({ operation }) => operation.name === operationStem(first.local));
}

function read(service: Service, { operation, message }: Candidate, saved: SavedMessage, onClue: Listener): void {
  const reader = new MessageReader(message, saved.contentType ?? "", { onClue, call: { service, operation } });
  reader.write(saved.bytes, true);
  const { fault } = reader.contents();
  if (fault) readFault(fault, 500, operation, reader);
}

/** How many departures a message has as a candidate's; `undefined` where it cannot be read as that. */
function departuresAs(service: Service, candidate: Candidate, saved: SavedMessage): number | undefined {
  let count = 0;
  try {
    read(service, candidate, saved, () => count++);
    return count;
  } catch {
    return undefined;
  }
}

/** Overloaded operations differ only in their parts, so the one that fits best is meant. */
function bestFitting(service: Service, candidates: Candidate[], saved: SavedMessage): Candidate {
  if (candidates.length === 1) return candidates[0]!;
  const readable = candidates.flatMap((candidate) => {
    const departures = departuresAs(service, candidate, saved);
    return departures === undefined ? [] : { candidate, departures };
  });
  const [best] = readable.sort((a, b) => a.departures - b.departures);
  return best?.candidate ?? candidates[0]!;
}

/** The name of a document's root. */
function rootNameOf(bytes: Uint8Array): XmlName | undefined {
  let root: XmlName | undefined;
  try {
    const handler = { open: (tag: XmlName): unknown => root ??= tag, text(): void {}, close(): void {} };
    new XmlReader(handler, limitsOf()).write(new DocumentDecoder().read(bytes, true).slice(0, ROOT_WITHIN));
  } catch { /* Reading all of it tells what is wrong. */ }
  return root;
}

/** Reads a message or a document. Throws `DecodeError` where it cannot be read at all, or is not of these tables. */
export function readSaved({ service, vocabulary }: Tables, saved: SavedMessage, onClue: Listener): void {
  const name = vocabulary && rootNameOf(saved.bytes);
  if (vocabulary && (!service.ports.length || name && name.local !== "Envelope")) {
    const alike = name && rootsByName(vocabulary).get(name.local) || [];
    const root = alike.find(({ ns = "" }) => ns === name!.ns) ?? alike[0];
    if (!root) refuse(name ? `no schema has the element ${name.expanded}` : "it is not XML");
    return new DocumentReader(root, { onClue }).write(saved.bytes, true);
  }
  const { first } = readOpening(saved.bytes, saved.contentType ?? "", limitsOf(), { version: "1.1" });
  const candidates = candidatesFor(operationsOf(service), first, saved.operation);
  if (!candidates.length) refuse(first ? `no operation has the element ${first.expanded}` : "its Body is empty");
  read(service, bestFitting(service, candidates, saved), saved, onClue);
}
