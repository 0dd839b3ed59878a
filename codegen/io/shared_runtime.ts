// Which generated folders share a runtime.ts, as far as the files that exist tell.
import { dirname, join, resolve } from "node:path";
import { FORWARDED_ORIGIN, SHARED_ORIGIN } from "../print/mod.ts";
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

/** The specifier by which a generated folder imports its runtime. */
function runtimeSpecifierIn(folder: string): string | undefined {
  return /^import \* as \$ from ["'](.*)["']/m.exec(generatedStart(folder, "tables.ts") ?? "")?.[1];
}

function importsRuntimeOf(folder: string, provider: string): boolean {
  return folder !== provider && runtimeFolderOf(folder, runtimeSpecifierIn(folder)) === provider;
}

/** The specifier by which a generated folder imports the generated runtime of the folder above it, if it does. */
export function runtimeAboveOf(out: string): string | undefined {
  const folder = resolve(out);
  const isAbove = importsRuntimeOf(folder, dirname(folder)) && generatedStart(dirname(folder), "runtime.ts");
  return isAbove ? runtimeSpecifierIn(folder) : undefined;
}

/** Whether a folder's runtime.ts only passes on the one above. */
export function forwardsRuntime(folder: string): boolean {
  return !!generatedStart(folder, "runtime.ts")?.includes(FORWARDED_ORIGIN);
}

/** Whether `./runtime` in a folder means something of the user's own. */
export function hasUsersRuntime(folder: string): boolean {
  const isTaken = ["runtime.ts", "runtime.js", "runtime"].some((name) => statusOf(join(folder, name)));
  return isTaken && !generatedStart(folder, "runtime.ts");
}

/** Whether a folder's runtime.ts says that it is shared, or a folder in or beside it imports that. */
export function isRuntimeShared(out: string, mayRead: (path: string) => boolean): boolean {
  const folder = resolve(out);
  if (generatedStart(folder, "runtime.ts")?.includes(SHARED_ORIGIN) || forwardsRuntime(folder)) return true;
  return [folder, dirname(folder)].filter(mayRead).some((around) =>
    namesIn(around).some((name) => importsRuntimeOf(join(around, name), folder))
  );
}
