// Writes documents that stand alone.
import { Encoder } from "../codec/encoder.ts";
import { link } from "../codec/link.ts";
import type { XmlElement } from "../element.ts";
import { EncodeError } from "../errors.ts";
import { limitsOf } from "../limits.ts";
import type { Field, Vocabulary } from "../tables.ts";
import { NEEDS_NO_DEFAULT } from "../types/qname.ts";
import { XSI } from "../xml/names.ts";
import { attributeText, withRootAttributes, XmlWriter } from "../xml/writer.ts";
import { IndentingEncoder } from "./indenting_encoder.ts";
import { documentShapeOf, rootNamed } from "./roots.ts";

/**
 * The options of `writeXml`.
 * @ignore
 */
export interface WriteOptions {
  prefixes?: Record<string, string> | undefined;
  declaration?: boolean | undefined;
  indent?: boolean | number | string | undefined;
  schemaLocation?: string | Record<string, string> | undefined;
}

function encoderFor(prefixes: Record<string, string>, indent: WriteOptions["indent"]): Encoder {
  if (!indent) return new Encoder({ prefixes });
  const encoder = new IndentingEncoder({ prefixes });
  if (indent !== true) encoder.unit = typeof indent === "number" ? " ".repeat(indent) : indent;
  if (/[^ \t]/.test(encoder.unit)) throw new TypeError("`indent` must be a number, or spaces or tabs");
  return encoder;
}

/** The attribute that says where the schemas are. A lone location is that of the root's namespace. */
function locationAttribute(writer: XmlWriter, ns: string, given: NonNullable<WriteOptions["schemaLocation"]>): string {
  const isLone = typeof given === "string" && !/\s/.test(given.trim());
  const pairs = typeof given === "string" ? [isLone ? ns : "", given] : Object.entries(given).flat();
  const local = isLone && !ns ? "noNamespaceSchemaLocation" : "schemaLocation";
  return ` ${writer.qname(XSI, local)}="${attributeText(pairs.join(" ").trim())}"`;
}

function writeRoot(root: Field, value: unknown, prefixes: Record<string, string>, options: WriteOptions): string {
  const { declaration, indent, schemaLocation } = options;
  const encoder = encoderFor({ ...prefixes, ...options.prefixes }, indent);
  encoder.overridesKept = false;
  const xml = encoder.property(link(documentShapeOf(root)).slots[0]!, value).trimStart();
  const location = schemaLocation ? locationAttribute(encoder, root.ns ?? "", schemaLocation) : "";
  const start = declaration ? `<?xml version="1.0" encoding="UTF-8"?>${indent ? "\n" : ""}` : "";
  return start + withRootAttributes(xml, encoder.declarations + location);
}

/** Writes a document by tables. Generated code calls this and gives it its type. */
export function writeXmlWith(vocabulary: Vocabulary, name: string, value: unknown, options: WriteOptions = {}): string {
  const root = rootNamed(vocabulary, name);
  const chosen = Object.values(options.prefixes ?? {});
  const usual = Object.fromEntries(
    Object.entries(vocabulary.prefixes).filter(([, prefix]) => !chosen.includes(prefix)),
  );
  try {
    return writeRoot(root, value, { ...usual, [root.ns ?? ""]: "" }, options);
  } catch (error) {
    if (!(error instanceof EncodeError && error.message.endsWith(NEEDS_NO_DEFAULT))) throw error;
    // BPMN's references are such names. The root's namespace then gets a prefix like any other.
    return writeRoot(root, value, usual, options);
  }
}

/** An `XmlElement` as a document of its own. One that was read keeps its prefixes. */
export function xmlText(element: XmlElement): string {
  const writer = new XmlWriter({}, limitsOf().depth);
  const xml = writer.kept(element);
  return withRootAttributes(xml, writer.declarations);
}
