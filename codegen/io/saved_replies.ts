// The folder of `mock --replies`. Its files are read for each request, so an edit takes effect at once.
import { join } from "node:path";
import { Encoder } from "../../runtime/codec/encoder.ts";
import { EncodeError } from "../../runtime/errors.ts";
import { writeMessage } from "../../runtime/soap/message_writer.ts";
import { envelopeNamespace } from "../../runtime/soap/versions.ts";
import type { Operation } from "../../runtime/tables.ts";
import { type Diagnostic, startOf, WsdlError } from "../diagnostics.ts";
import { fromJson } from "../explore/json.ts";
import type { SavedReply } from "../explore/mock.ts";
import { parseSavedXml } from "../explore/saved_xml.ts";
import { decodeDocument } from "../load/text.ts";
import { operationsOf, type Tables } from "../lower/mod.ts";
import { unknownName } from "../suggest.ts";
import { bytesAt, displayPath, namesIn, statusOf } from "./files.ts";

function resultIn(text: string, file: string, { name, output }: Operation): unknown {
  if (!output) throw new WsdlError(`cannot be sent, since ${name} is one-way; remove the file`, startOf(file));
  const result = fromJson(text, file, output.parts);
  try {
    writeMessage(new Encoder({}), output, envelopeNamespace("1.1"), result, {});
  } catch (error) {
    throw error instanceof EncodeError ? new WsdlError(error.message, startOf(file)) : error;
  }
  return result;
}

/** An operation's saved reply, if the folder has one. Throws `WsdlError` where the file cannot be sent. */
export function readReply(folder: string, operation: Operation): SavedReply | undefined {
  const names = namesIn(folder).filter((name) => [`${operation.name}.xml`, `${operation.name}.json`].includes(name));
  if (!names.length) return undefined;
  const file = displayPath(join(folder, names.sort()[0]!));
  if (names.length > 1) throw new WsdlError(`has ${names[1]} beside it; keep one of the two`, startOf(file));
  const text = decodeDocument(bytesAt(file), file, undefined, []);
  return file.endsWith(".xml") ? { xml: parseSavedXml(text, file) } : { result: resultIn(text, file, operation) };
}

/** A warning for each file that is no operation's, or that cannot be sent. Throws `WsdlError` for a missing folder. */
export function checkReplies(folder: string, { service }: Tables): Diagnostic[] {
  if (!statusOf(folder)?.isDirectory()) {
    throw new WsdlError("is not a folder; check the path after --replies", startOf(displayPath(folder)));
  }
  const operations = new Map(operationsOf(service).map((operation) => [operation.name, operation]));
  const warnings = new Map<string, Diagnostic>();
  for (const file of namesIn(folder).sort()) {
    const name = /^([^.].*)\.(xml|json)$/.exec(file)?.[1];
    if (name === undefined) continue;
    const operation = operations.get(name);
    try {
      if (operation) readReply(folder, operation);
      else {throw new WsdlError(
          unknownName("operation", name, [...operations.keys()]),
          startOf(displayPath(join(folder, file))),
        );}
    } catch (error) {
      if (!(error instanceof WsdlError)) throw error;
      warnings.set(name, { ...error.diagnostic, severity: "warning" });
    }
  }
  return [...warnings.values()];
}
