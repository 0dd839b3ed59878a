// Declared headers and fault details. Both are first kept as XML, since a Fault must get through whatever is wrong
// with them, and are decoded once the whole message is known.
import type { XmlElement } from "../api.ts";
import { Decoder } from "../codec/decoder.ts";
import { put, type Struct } from "../codec/link.ts";
import { replay } from "../codec/xml_element.ts";
import { DecodeError } from "../errors.ts";
import type { MessageReader } from "../soap/envelope.ts";
import type { DetailReader, Field, HeaderReader } from "../tables.ts";
import { XSI } from "../xml/names.ts";

function decodeKept(reader: MessageReader, element: XmlElement, field: Field, path: string): unknown {
  const decoder = new Decoder({ fields: () => [{ ...field, name: path, local: "_", ns: "" }] }, reader.options);
  decoder.attachments = reader.decoder.attachments;
  replay(element, decoder, "_", "");
  return (decoder.frame.value as Struct)[path];
}

/** Reads the headers that a message declares. */
export const typedHeaders: HeaderReader = (reader, blocks, declared): Record<string, unknown> => {
  const headers: Struct = {};
  for (const block of blocks) {
    // Another namespace means another header here, since standard ones have such common names.
    const field = declared.find(({ name, local = name, ns }) =>
      local === block.name && (ns === block.namespace || !ns || !block.namespace)
    );
    if (!field) {
      ((headers["$any"] ??= []) as XmlElement[]).push(block);
      continue;
    }
    const path = `soapHeaders.${field.name}`;
    if (Object.hasOwn(headers, field.name)) throw new DecodeError("occurs twice", path);
    const value = decodeKept(reader, block, field, path);
    if (value !== undefined) put(headers, field.name, value);
  }
  return headers;
};

/** How well a detail's entry fits a declared fault. Axis calls every encoded one `fault`, so the type counts too. */
function likeness(entry: XmlElement, { name, local = name, ns, type }: Field): number {
  const sameType = entry.attributes?.[`{${XSI}}type`] === `{${type.ns}}${type.local ?? type.name}`;
  return 3 * +sameType + (local === entry.name ? 2 + 2 * +(ns === entry.namespace) : 0);
}

/** Reads the detail of the faults that an operation declares. */
export const typedDetail: DetailReader = (reader, entries, declared): ReturnType<DetailReader> => {
  const [best] = entries.flatMap((entry) => declared.map((field) => ({ entry, field, score: likeness(entry, field) })))
    .sort((a, b) => b.score - a.score);
  try {
    if (best?.score) {
      return { faultName: best.field.name, detail: decodeKept(reader, best.entry, best.field, "detail") };
    }
  } catch (error) {
    // The fault matters more than the type of its detail, which stays XML.
    if (error instanceof DecodeError) reader.options.onWarning?.(error);
  }
  return undefined;
};
