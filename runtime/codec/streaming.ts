import { type Shape, WHOLE_VALUE } from "../tables.ts";
import { link } from "./link.ts";

/** Input is decoded in pieces of at most this size, so that few of a stream's records are in memory at once. */
const PIECE_BYTES = 65536;
/** Under a small limit the pieces are smaller, since each counts against it as a whole. */
const PIECES_PER_LIMIT = 16;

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
    return repeated && !rest.length || isStreamable(field.type, rest);
  });
}
