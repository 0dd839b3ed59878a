// Saves the documents of `pull` into a folder that may also hold the user's own files.
import { createHash } from "node:crypto";
import { constants, copyFileSync, lstatSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { startOf, WsdlError } from "../diagnostics.ts";
import { decodeDocument } from "../load/text.ts";
import { displayPath, textAt } from "./files.ts";
import { writeAll } from "./output.ts";

/** Lists each file that `pull` has written in a folder, with the hash of its text. */
const RECORD_NAME = ".wsdl2ts-pull.json";
const COMMENT = /<!--[^]*?-->/g;
const ROOT_TAG = /<(?:[-.\w]+:)?(schema|definitions|description)\b([^>]*)/;
/** An import as `pull` writes it, by the name of a file in the same folder. */
const IMPORTED_NAME = /\s(?:schemaLocation|location)="([^"/\\]+)"/g;

/** A file that `pull` has replaced, and the path where its old text now is. */
export interface Backup {
  path: string;
  copy: string;
}

/** The hash ignores line ends, which git may change. */
function hashOf(text: string): string {
  return createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex");
}

function readRecord(folder: string): Map<string, unknown> {
  try {
    return new Map(Object.entries(JSON.parse(textAt(join(folder, RECORD_NAME)) ?? "{}")));
  } catch {
    // A merge conflict may have damaged the record. No file is then known as ours.
    return new Map();
  }
}

/** The local name of a WSDL's or a schema's root, and its target namespace. */
function rootOf(text: string): { name: string; namespace: string } | undefined {
  const [, name, attributes] = ROOT_TAG.exec(text.replace(COMMENT, "")) ?? [];
  if (!name) return undefined;
  return { name, namespace: /\stargetNamespace\s*=\s*["']([^"']*)/.exec(attributes!)?.[1] ?? "" };
}

/**
 * The files that a release without the record may have pulled: a document of the entry's name and kind, all that it
 * imports, and other versions of the further documents. The entry's namespace may differ, as it does between the versions of many services.
 */
function pulledWithoutRecord(folder: string, documents: Map<string, string>): Set<string> {
  const textOf = (name: string): string => textAt(join(folder, name)) ?? "";
  const [entryName] = documents.keys();
  if (rootOf(textOf(entryName!))?.name !== rootOf(documents.get(entryName!)!)?.name) return new Set();
  const versions = [...documents].filter(([name, text]) => rootOf(textOf(name))?.namespace === rootOf(text)?.namespace);
  const pulled = new Set([entryName!, ...versions.map(([name]) => name)]);
  for (const name of pulled) for (const [, imported] of textOf(name).matchAll(IMPORTED_NAME)) pulled.add(imported!);
  return pulled;
}

function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function refusal(path: string): WsdlError {
  const message = "was not saved by pull, so nothing was replaced; move the file, or pull into another folder";
  return new WsdlError(message, startOf(displayPath(path)));
}

/** The text of a file; `undefined` where the name is free. A link or a folder of that name is refused. */
function existingText(path: string): string | undefined {
  if (!isTaken(path)) return undefined;
  if (!lstatSync(path).isFile()) throw refusal(path);
  try {
    return decodeDocument(readFileSync(path), displayPath(path), undefined, []);
  } catch (error) {
    throw error instanceof WsdlError ? refusal(path) : error;
  }
}

function backUp(path: string): Backup {
  let copy = `${path}.orig`;
  for (let count = 2; isTaken(copy); count++) copy = `${path}.${count}.orig`;
  copyFileSync(path, copy, constants.COPYFILE_EXCL);
  return { path, copy };
}

/**
 * Writes documents by name, the entry first, and loses no text that `pull` did not write. A pulled file that has been
 * edited, or that an earlier release pulled without a record, is backed up. Any other file in the way is an error.
 */
export function savePulled(destination: string, documents: Map<string, string>): Backup[] {
  const folder = resolve(destination);
  const record = readRecord(folder);
  const existing = new Map([...documents.keys()].map((name) => [name, existingText(join(folder, name))]));
  const pulledEarlier = pulledWithoutRecord(folder, documents);

  const toBackUp: string[] = [];
  for (const [name, text] of existing) {
    if (text === undefined) continue;
    const hash = hashOf(text);
    if (hash === record.get(name) || hash === hashOf(documents.get(name)!)) continue;
    const wasPulled = record.has(name) || pulledEarlier.has(name);
    if (!wasPulled) throw refusal(join(folder, name));
    toBackUp.push(join(folder, name));
  }

  const backups = toBackUp.map(backUp);
  for (const [name, text] of documents) record.set(name, hashOf(text));
  const recordText = `${JSON.stringify(Object.fromEntries(record), null, 2)}\n`;
  writeAll(folder, new Map([...documents, [RECORD_NAME, recordText]]));
  return backups;
}
