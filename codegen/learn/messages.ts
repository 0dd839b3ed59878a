// Reads a saved message as the operation that it belongs to, and reports its departures.
import { DocumentDecoder } from "../../runtime/bytes/document_decoder.ts";
import { DocumentReader } from "../../runtime/documents/document_reader.ts";
import { DoctypeFilter } from "../../runtime/documents/doctype.ts";
import { rootsByName } from "../../runtime/documents/roots.ts";
import type { ReadOptions } from "../../runtime/codec/decoder.ts";
import { operationStem } from "../../runtime/soap/result_departures.ts";
import { typedDetail, typedHeaders } from "../../runtime/features/declared_parts.ts";
import { encoded } from "../../runtime/features/encoded.ts";
import { SoapError } from "../../runtime/errors.ts";
import { limitsOf, refuse } from "../../runtime/limits.ts";
import { preferring } from "../../runtime/objects.ts";
import { readFault } from "../../runtime/soap/fault.ts";
import { MessageReader } from "../../runtime/soap/message_reader.ts";
import { isSoap } from "../../runtime/soap/versions.ts";
import type { Message, Operation, Service } from "../../runtime/tables.ts";
import type { XmlName } from "../../runtime/xml/events.ts";
import { XmlReader } from "../../runtime/xml/reader.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";
import { readOpening } from "./opening.ts";

/** An envelope as it was sent or received. */
export interface SavedMessage {
  /** Its name in what is said about it. */
  name: string;
  bytes: Uint8Array;
  contentType?: string;
  /** What its recording says of it, if anything. */
  direction?: "request" | "reply" | undefined;
  operation?: string;
  action?: string | undefined;
  /** Where a request went: its URL, or another name for the service. */
  target?: string | undefined;
  /** The log that it is from, where that does not say what its entries are. Their order must then tell. */
  log?: string | undefined;
  /** Its recorder may have put a name in place of any value. */
  isFiltered?: boolean;
  /** The request that it answers. */
  request?: Omit<SavedMessage, "name">;
}

/** How far into a file its root is looked for. */
const ROOT_WITHIN = 1 << 16;

type Unnamed = Omit<SavedMessage, "name">;
type Listener = NonNullable<ReadOptions["onClue"]>;

/** A message of an operation. */
export interface Candidate {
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

function isFault(first: XmlName | undefined): boolean {
  return first?.local === "Fault" && isSoap(first);
}

function openingOf({ bytes, contentType = "" }: Unnamed): ReturnType<typeof readOpening> {
  return readOpening(bytes, contentType);
}

function placeOf({ target, request }: Unnamed): string | undefined {
  return (target ?? request?.target)?.replace(/\?.*/, "");
}

/**
 * The messages of other services in a recording. Those are at a place where no request is in one of this service's
 * namespaces, while one at another place is.
 */
export function foreignAmong(service: Service, messages: SavedMessage[]): Set<SavedMessage> {
  const own = new Set(operationsOf(service).map(({ input }) => input.parts[0]?.ns ?? ""));
  const isOwn = (saved: SavedMessage): boolean => {
    try {
      return !!saved.target && own.has(openingOf(saved).first?.ns ?? "");
    } catch (error) {
      if (error instanceof SoapError) return false;
      throw error;
    }
  };
  const places = new Set(messages.filter(isOwn).map(placeOf));
  return new Set(messages.filter((saved) => places.size && placeOf(saved) && !places.has(placeOf(saved))));
}

/** The operation of the request that a reply answers, where that can be told. */
function operationAnswered(service: Service, { request }: Unnamed): Operation | undefined {
  try {
    const candidates = request ? candidatesFor(service, openingOf(request).first, request) : [];
    return candidates.length ? bestFitting(service, candidates, request!).operation : undefined;
  } catch (error) {
    if (error instanceof SoapError) return undefined;
    throw error;
  }
}

/** The messages that an envelope may be, by what its recording says and by the first element of its Body. */
function candidatesFor(service: Service, first: XmlName | undefined, saved: Unnamed): Candidate[] {
  const operations = operationsOf(service);
  if (isFault(first)) return [anyOperation(operations)];
  const replies = operations.flatMap((operation) => operation.output ? [{ operation, message: operation.output }] : []);
  const requests = operations.map((operation) => ({ operation, message: operation.input }));
  const possible = [...saved.direction === "request" ? [] : replies, ...saved.direction === "reply" ? [] : requests];
  const answered = operationAnswered(service, saved);
  const isTold = ({ operation }: Candidate): boolean =>
    operation === answered || operation.name === saved.operation ||
    (!!saved.action && operation.action === saved.action);
  const told = possible.filter(isTold);

  const named = possible.filter(({ message: { parts: [part] } }) => (part?.local ?? part?.name) === first?.local);
  if (named.length) {
    return preferring(named, [isTold, ({ message: { parts: [part] } }) => (part?.ns ?? "") === first?.ns]);
  }
  if (!first) return saved.direction === "reply" ? told : [];
  // Many operations may have one action, which then tells nothing.
  if (saved.direction && new Set(told.map(({ operation }) => operation.name)).size === 1) return told;
  // An element that is named just as its operation is a request, unless the recording says otherwise.
  const isRequest = saved.direction ? saved.direction === "request" : operationStem(first.local) === first.local;
  const stem = isRequest ? first.local.replace(/_?request$/i, "") : operationStem(first.local);
  return (isRequest ? requests : replies).filter(({ operation }) => [first.local, stem].includes(operation.name));
}

function read(service: Service, { operation, message }: Candidate, saved: Unnamed, onClue: Listener): void {
  const reader = new MessageReader(message, saved.contentType ?? "", {
    onClue,
    call: message === operation.input ? undefined : { service, operation },
  });
  reader.write(saved.bytes, true);
  const { fault } = reader.contents();
  if (fault) readFault(fault, 500, operation, reader);
}

/** How many departures a message has as a candidate's; `undefined` where it cannot be read as that. */
function departuresAs(service: Service, candidate: Candidate, saved: Unnamed): number | undefined {
  let count = 0;
  try {
    read(service, candidate, saved, () => count++);
    return count;
  } catch {
    return undefined;
  }
}

/** Overloaded operations differ only in their parts, so the one that fits best is meant. */
function bestFitting(service: Service, candidates: Candidate[], saved: Unnamed): Candidate {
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
    const text = new DoctypeFilter().read(new DocumentDecoder().read(bytes, true), true);
    new XmlReader(handler, limitsOf()).write(text.slice(0, ROOT_WITHIN));
  } catch { /* Reading all of it tells what is wrong. */ }
  return root;
}

/** What a saved message is, and how to read it. */
export interface Identified {
  /** Absent for a document. */
  candidate?: Candidate;
  /** Absent for a document too. */
  kind?: "request" | "reply" | "fault";
  first?: XmlName | undefined;
  /** Its header blocks. */
  blocks?: XmlName[];
  /** Throws `DecodeError` where it cannot be read at all. */
  read(onClue: Listener): void;
  /** Whether it is a request that could be read if a patch gave its outermost element another name. */
  isOnlyMisnamed?(): boolean;
}

/** Tells which message or document a saved one is. Throws `DecodeError` where it is not of these tables. */
export function identify({ service, vocabulary }: Tables, saved: SavedMessage): Identified {
  const name = vocabulary && rootNameOf(saved.bytes);
  if (vocabulary && (!service.ports.length || (name && name.local !== "Envelope"))) {
    const alike = rootsByName(vocabulary).get(name?.local ?? "") ?? [];
    const root = alike.find(({ ns = "" }) => ns === name!.ns) ?? alike[0];
    if (!root) refuse(name ? `no schema has the element ${name.expanded}` : "it is not XML");
    return { read: (onClue) => new DocumentReader(root, { onClue }).write(saved.bytes, true) };
  }
  const { first, blocks } = openingOf(saved);
  const candidates = candidatesFor(service, first, saved);
  if (!candidates.length) refuse(first ? `no operation has the element ${first.expanded}` : "its Body is empty");
  const candidate = bestFitting(service, candidates, saved);
  const kind = candidate.message === candidate.operation.input ? "request" : "reply";
  return {
    candidate,
    kind: isFault(first) ? "fault" : kind,
    first,
    blocks: blocks.map(({ tag }) => tag),
    read: (onClue) => read(service, candidate, saved, onClue),
    isOnlyMisnamed(): boolean {
      const [part, ...others] = candidate.message.parts;
      if (kind !== "request" || !part || !first) return false;
      const input = { ...candidate.message, parts: [{ ...part, local: first.local, ns: first.ns }, ...others] };
      return departuresAs(service, { operation: { ...candidate.operation, input }, message: input }, saved) !==
        undefined;
    },
  };
}
