import { resolve } from "node:path";
import { startOf, WsdlError } from "../diagnostics.ts";
import { JsonSource } from "../json_source.ts";
import { decodeDocument } from "../load/text.ts";
import type { SourceOptions } from "../options.ts";
import { patchEntriesAt, patchEntriesOf, type PatchEntry } from "../patch/entries.ts";
import { bytesAt, displayPath, statusOf } from "./files.ts";
import type { Observer } from "./reader.ts";

/** The text of a patch file. */
export function readPatchText(path: string): string {
  const file = displayPath(path);
  if (!statusOf(path)?.isFile()) throw new WsdlError("cannot be found; check the path of the patch", startOf(file));
  return decodeDocument(bytesAt(path), file, undefined, []);
}

/** The entries of the option `patch`, which is a path or the patch itself. */
export function readPatch(patch: SourceOptions["patch"], observer?: Observer): PatchEntry[] {
  if (typeof patch !== "string") return patch ? patchEntriesOf(patch) : [];
  observer?.file?.(resolve(patch));
  const source = new JsonSource(readPatchText(patch), displayPath(patch));
  return patchEntriesAt(source, source.root);
}
