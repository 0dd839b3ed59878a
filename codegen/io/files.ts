// Finds and reads local documents, as people really save them.
import { closeSync, openSync, readdirSync, readFileSync, readSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { textOf } from "../../runtime/bytes/bytes.ts";
import { type Resource, Unreadable } from "../load/documents.ts";
import { unescapePath } from "../source_name.ts";

/** A file's status; `undefined` where there is none. A missing permission of Deno's is still an error. */
export function statusOf(path: string): Stats | undefined {
  try {
    return statSync(resolve(path));
  } catch (error) {
    if ((error as Error).name === "NotCapable") throw error;
    return undefined;
  }
}

/** The bytes of a file. Like every function here, it resolves a relative path against `process.cwd()`. */
export function bytesAt(path: string): Uint8Array {
  return readFileSync(resolve(path));
}

/** The start of a file, as UTF-8. */
export function readStart(path: string, size: number): string {
  const bytes = new Uint8Array(size);
  const descriptor = openSync(resolve(path), "r");
  try {
    return textOf(bytes.subarray(0, readSync(descriptor, bytes)));
  } finally {
    closeSync(descriptor);
  }
}

/** A path for people: relative to the current folder where it is inside it. */
export function displayPath(path: string): string {
  const short = relative(".", path) || ".";
  return short.startsWith("..") || isAbsolute(short) ? resolve(path) : short;
}

/** The path itself if it exists, else the one that differs from it only in letter case. */
function matchCase(path: string): string | undefined {
  if (statusOf(path)) return path;
  const folder = dirname(path) === path ? undefined : matchCase(dirname(path));
  if (!folder || !statusOf(folder)?.isDirectory()) return undefined;
  const fold = (name: string): string => name.normalize().toLowerCase();
  const name = readdirSync(folder).sort().find((entry) => fold(entry) === fold(basename(path)));
  return name && join(folder, name);
}

/** The paths that a location in a file of `folder` may mean, likeliest first. */
export function pathsFor(location: string, folder: string): string[] {
  const path = location.replaceAll("\\", "/").replace(/^file:(\/\/(localhost)?(?=\/))?/i, "").replace(
    /^\/(?=[a-z]:)/i,
    "",
  );
  const spellings = [unescapePath(path), path, unescapePath(path.replace(/[?#].*/, ""))];
  // An absolute path is usually that of the author's machine, with the file now beside the one that names it.
  if (/^([a-z]:)?\//i.test(path)) spellings.push(basename(spellings[0]!));
  return [...new Set(spellings.map((spelling) => resolve(folder, spelling)))];
}

/** Reads the first of `paths` that exists. `touched` is called with each path whose change could matter. */
export function readFirst(paths: string[], maxBytes: number, touched: (path: string) => void): Resource {
  paths.forEach(touched);
  const path = paths.find((each) => statusOf(each)?.isFile()) ?? paths.map(matchCase).find(Boolean);
  if (!path) throw new Unreadable("cannot be found; check the path");
  touched(path);
  const status = statusOf(path);
  if (!status?.isFile()) throw new Unreadable("is not a file; name the document itself");
  if (status.size > maxBytes) throw tooLarge(maxBytes);
  try {
    return { url: pathToFileURL(path).href, file: displayPath(path), bytes: readFileSync(path) };
  } catch (error) {
    throw new Unreadable(`cannot be read: ${(error as Error).message}`);
  }
}

/** The refusal of a document past the limit. */
export function tooLarge(maxBytes: number): Unreadable {
  return new Unreadable(`is larger than limits.documentBytes (${maxBytes}); raise it in the config`, true);
}

/** A file's text; `undefined` where there is none, or Deno may not read it. */
export function textAt(path: string): string | undefined {
  try {
    return readFileSync(resolve(path), "utf8");
  } catch {
    return undefined;
  }
}

/** The names in a folder; none where there is no such folder, or Deno may not read it. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(resolve(folder));
  } catch {
    return [];
  }
}
