import { join } from "node:path";
import { readDocuments } from "../compile.ts";
import { type Diagnostic, printable, WsdlError } from "../diagnostics.ts";
import { savedDocuments } from "../explore/saved_documents.ts";
import { displayPath } from "../io/files.ts";
import { savePulled } from "../io/pulled_folder.ts";
import { positionOf } from "../load/xml.ts";
import type { SourceOptions } from "../options.ts";
import { sourceName } from "../source_name.ts";
import { demand } from "../io/permissions.ts";
import { counted, out, report, showDownloads } from "./terminal.ts";

/** A word as a shell takes it. */
function shellWord(word: string): string {
  return /^[-+./:\\\w]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Saves a WSDL and all that it imports, or nothing where any of it cannot be read. */
export async function runPull(source: SourceOptions, folder: string): Promise<number> {
  demand({ name: "write", path: folder });
  demand({ name: "read", path: folder });
  const diagnostics: Diagnostic[] = [];
  const documents = await readDocuments(source, { diagnostics, observer: showDownloads }).finally(() =>
    report(diagnostics)
  );
  const [firstFailure] = documents.failures;
  if (firstFailure) {
    const [link, failure] = firstFailure;
    throw new WsdlError(`${failure}; nothing was saved`, positionOf(link));
  }
  const name = sourceName(source.wsdl, documents.entry !== documents.schemas[0]);
  const files = savedDocuments(documents, name);
  for (const { path, copy } of savePulled(folder, files)) {
    out(printable(`${displayPath(path)} may have had changes of yours, so its old text is in ${displayPath(copy)}`));
  }
  const pronoun = files.size === 1 ? "it" : "them";
  out(printable(`Saved ${counted(files.size, "document")} in ${displayPath(folder)}. To generate from ${pronoun}:`));
  const further = documents.schemas.filter((root) => root !== documents.entry).length;
  const paths = [...files.keys()].slice(0, 1 + further).map((each) => shellWord(join(folder, each)));
  out(printable(`wsdl2ts ${paths.join(" --schema ")} --offline`));
  return 0;
}
