import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { addTo, byText } from "../../runtime/objects.ts";
import { printable, startOf, WsdlError } from "../diagnostics.ts";
import { bytesAt, statusOf } from "../io/files.ts";
import { readPatch, readPatchText } from "../io/patch_file.ts";
import { MAX_RECORDING_BYTES } from "../learn/codings.ts";
import type { SavedMessage } from "../learn/messages.ts";
import { learnPatch } from "../learn/mod.ts";
import { withChanges } from "../learn/patch_text.ts";
import { messagesIn, passedOver, type Say } from "../learn/recordings.ts";
import type { Patch, SourceOptions } from "../options.ts";
import { load } from "./load.ts";
import { err, fail, out } from "./terminal.ts";

/** The files at a path: itself, or all below a folder but the hidden ones. */
function filesAt(path: string): string[] {
  const status = statusOf(path);
  if (!status) throw new WsdlError("cannot be found; name a saved message, or a folder of them", startOf(path));
  if (!status.isDirectory()) return [path];
  const entries = readdirSync(resolve(path), { withFileTypes: true }).filter(({ name }) => name[0] !== ".");
  return entries.filter((entry) => entry.isDirectory() || statusOf(join(path, entry.name))?.isFile())
    .flatMap(({ name }) => filesAt(join(path, name)));
}

/** The messages in a file. One that is too large, or cannot be read, is passed over. */
function messagesAt(file: string, say: Say): SavedMessage[] {
  if (statusOf(file)!.size > MAX_RECORDING_BYTES) {
    say(file, passedOver(`it is larger than ${MAX_RECORDING_BYTES >> 20} MiB, which is the limit; split it`));
    return [];
  }
  try {
    return messagesIn(file, bytesAt(file), say);
  } catch (error) {
    if ((error as Error).name === "NotCapable") throw error;
    say(file, passedOver(`it cannot be read: ${(error as Error).message}`));
    return [];
  }
}

/** Names of files and messages, where those of one file share its name: `a.har#1, #4, b.xml`. */
function listOfNames(names: string[]): string {
  const fileOf = (name = ""): string => name.replace(/#\d+$/, "");
  return names.map((name, i) => fileOf(name) === fileOf(names[i - 1]) ? name.slice(fileOf(name).length) : name)
    .join(", ");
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
  const namesByNote = new Map<string, string[]>();
  const say: Say = (name, note) => addTo(namesByNote, note, name);
  const messages = files.flatMap((file) => messagesAt(file, say));
  const { changes, left, read, passedOver: unused } = learnPatch(documents, source, given, messages);
  for (const [name, reason] of unused) say(name, passedOver(reason));
  for (const [note, names] of namesByNote) err(printable(`${listOfNames(names)}: ${note}`));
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
