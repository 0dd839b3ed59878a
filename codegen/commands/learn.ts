import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { addTo, byText } from "../../runtime/objects.ts";
import { printable, startOf, WsdlError } from "../diagnostics.ts";
import { statusOf } from "../io/files.ts";
import { readPatch, readPatchText } from "../io/patch_file.ts";
import { learnPatch } from "../learn/mod.ts";
import { withChanges } from "../learn/patch_text.ts";
import { messagesIn } from "../learn/recordings.ts";
import { summaryOf } from "../learn/survey.ts";
import type { Patch, SourceOptions } from "../options.ts";
import { load } from "./load.ts";
import { err, fail, out } from "./terminal.ts";

/** The files at a path: itself, or all below a folder but the hidden ones. */
function filesAt(path: string): string[] {
  const status = statusOf(path);
  if (!status) throw new WsdlError("cannot be found; name a saved message, or a folder of them", startOf(path));
  if (!status.isDirectory()) return [path];
  const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => name[0] !== ".");
  return entries.filter((entry) => entry.isDirectory() || statusOf(join(path, entry.name))?.isFile())
    .flatMap(({ name }) => filesAt(join(path, name)));
}

/** The patch that the options name, as an object. */
export function givenPatch({ patch }: SourceOptions): Patch {
  return Object.fromEntries(readPatch(patch).map(({ key, change }) => [key, change]));
}

/** Prints the patch under which saved messages fit their types. The status is 1 where none of them could be read. */
export async function runLearn(source: SourceOptions, paths: string[]): Promise<number> {
  const files = [...new Set(paths.flatMap(filesAt))].sort(byText);
  const { documents } = await load(source);
  const given = givenPatch(source);
  const notes = new Map<string, string[]>();
  const messages = files.flatMap((name) =>
    messagesIn(name, readFileSync(name), (note) => addTo(notes, note, `${name}: ${note}`))
  );
  for (const lines of notes.values()) err(printable(summaryOf(lines)));
  const { changes, left, read } = learnPatch(documents, source, given, messages);
  for (const line of left) err(printable(`no patch mends ${line}`));
  const text = typeof source.patch === "string" ? readPatchText(source.patch) : withChanges("{}", given);
  out(withChanges(text, changes));
  if (!read) {
    fail(
      "wsdl2ts: no message of this service was found; name whole envelopes, recordings of them, or documents of a schema",
    );
  }
  return read ? 0 : 1;
}
