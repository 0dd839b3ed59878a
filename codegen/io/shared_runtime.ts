// Which generated folders share a runtime.ts, as far as the files that exist tell.
import { dirname, join, resolve } from "node:path";
import { SHARED_ORIGIN } from "../print/mod.ts";
import { isGenerated } from "../print/stamp.ts";
import { namesIn, readStart, statusOf } from "./files.ts";

/** The header and the import of a generated file lie within this many bytes. */
const HEAD_BYTES = 2048;

/** The start of a file in a folder, if wsdl2ts has generated that. */
export function generatedStart(folder: string, name: string): string | undefined {
  const path = join(folder, name);
  const start = statusOf(path)?.isFile() ? readStart(path, HEAD_BYTES) : "";
  return isGenerated(name, start) ? start : undefined;
}

/** The folder whose runtime.ts a specifier in `folder` names, if it is such a path. */
export function runtimeFolderOf(folder: string, specifier: string | undefined): string | undefined {
  const isPath = specifier && /^\.\.?\/(.*\/)?runtime(\.[jt]s)?$/.test(specifier);
  return isPath ? dirname(resolve(folder, specifier)) : undefined;
}

function importsRuntimeOf(folder: string, provider: string): boolean {
  const specifier = /^import \* as \$ from ["'](.*)["']/m.exec(generatedStart(folder, "tables.ts") ?? "")?.[1];
  return folder !== provider && runtimeFolderOf(folder, specifier) === provider;
}

/** Whether a folder's runtime.ts says that it is shared, or a folder in or beside it imports that. */
export function isRuntimeShared(out: string, mayRead: (path: string) => boolean): boolean {
  const folder = resolve(out);
  if (generatedStart(folder, "runtime.ts")?.includes(SHARED_ORIGIN)) return true;
  return [folder, dirname(folder)].filter(mayRead).some((around) =>
    namesIn(around).some((name) => importsRuntimeOf(join(around, name), folder))
  );
}
