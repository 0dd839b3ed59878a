// What only a stream of records needs. A client that has no streams leaves it out.
import { joinPath } from "../refusals.ts";
import { type Shape, WHOLE_VALUE } from "../tables.ts";
import type { Archive } from "./archive.ts";
import type { Frame, ItemStream } from "./codec.ts";
import { link } from "./link.ts";

/** Input is decoded in pieces of at most this size, so that few of a stream's records are in memory at once. */
const PIECE_BYTES = 65536;
/** Under a small limit the pieces are smaller, since each counts against it as a whole. */
const PIECES_PER_LIMIT = 16;
/** The share of `limits.recordBytes` that a stream's earlier records may keep, for references to lead to. */
const SHARE_FOR_IDS = 1 / 16;

/** How many bytes to decode at once under a limit. */
export function pieceSizeFor(limit: number): number {
  const share = Math.ceil(limit / PIECES_PER_LIMIT);
  return share < PIECE_BYTES ? Math.max(share, 1) : PIECE_BYTES;
}

/** Whether `path` leads to a repeated element. */
export function isStreamable(shape: Shape, path: readonly string[]): boolean {
  const isInSubtype = path.length > 0 && !!shape.members?.().some((member) => link(member).byKey.has(path[0]!));
  return isInSubtype || link(shape).slots.some(({ key, repeated, field }) => {
    const isStep = key !== WHOLE_VALUE;
    if (isStep && key !== path[0]) return false;
    const rest = isStep ? path.slice(1) : path;
    return (repeated && !rest.length) || isStreamable(field.type, rest);
  });
}

/** Collects the items at one path as records. No array outside a record is filled. */
export class StreamedRecords implements ItemStream {
  /** The whole records that have not been handed out. */
  readonly records: unknown[] = [];
  readonly #path: string;
  /** The frame of the record that is being read. */
  #open: Frame | undefined = undefined;

  constructor(path: string) {
    this.#path = path;
  }

  enter(frame: Frame): void {
    if (this.#open) return;
    let path = "";
    for (let at = frame; at.parent; at = at.parent) path = joinPath(at.slot.key, path);
    if (path === this.#path) this.#open = frame;
  }

  takes(frame: Frame, value: unknown): boolean {
    if (frame !== this.#open) return !this.#open;
    this.#open = undefined;
    if (value !== undefined) this.records.push(value);
    return true;
  }
}

/** Drops an archive's old elements once a stream has handed out its records, which keeps memory constant. */
export function releaseArchive(archive: Archive, recordBytes: number): void {
  archive.elements = 0;
  if (archive.isHolding || archive.credit < recordBytes * SHARE_FOR_IDS) return;
  // An element with an id may stand around all the records.
  archive.current = undefined;
  archive.awaited.clear();
  archive.byId.clear();
  archive.repeatedIds.clear();
  archive.credit = 0;
}
