// Declared headers and fault details. Both are first recorded, since a Fault must get through whatever is wrong with
// them, and are decoded once the whole message is known.
import type { Recorded } from "../codec/archive.ts";
import { factsOf } from "../codec/tag_facts.ts";
import { fitsHeader, likeliestFault } from "../soap/envelope_departures.ts";
import { DecodeError } from "../errors.ts";
import { put, type Struct } from "../objects.ts";
import type { DetailReader } from "../soap/fault.ts";
import type { HeaderReader } from "../soap/message_reader.ts";
import type { Field } from "../tables.ts";
import type { XmlName } from "../xml/events.ts";

/** The declaration of a header block. */
export function declaredHeader(declared: Field[], block: XmlName): Field | undefined {
  return declared.find((field) => fitsHeader(block, field));
}

/** Reads the headers that a message declares. */
export const typedHeaders: HeaderReader = (reader, blocks, declared): Struct => {
  const headers: Struct = {};
  const undeclared: Recorded[] = [];
  for (const block of blocks) {
    const field = declaredHeader(declared, block.tag);
    if (!field || reader.state.options.isOwnHeader?.(block.tag, block.values) === false) {
      undeclared.push(block);
      continue;
    }
    // JAX-WS has only this way to leave out a header of a request.
    if (reader.state.options.isOwnHeader && !field.nillable && factsOf(block.tag, block.values).nil) continue;
    const path = `soapHeaders.${field.name}`;
    if (Object.hasOwn(headers, field.name)) throw new DecodeError("occurs twice", path);
    const value = reader.decode([block], field, path);
    if (value !== undefined) put(headers, field.name, value);
  }
  if (undeclared.length) headers["$any"] = reader.keep(undeclared);
  return headers;
};

/** Reads the detail of the faults that an operation declares. */
export const typedDetail: DetailReader = (reader, recorded, entries, declared): ReturnType<DetailReader> => {
  const found = likeliestFault(entries, declared);
  if (!found) return undefined;
  const [index, field] = found;
  try {
    const detail = reader.decode([recorded[index]!], field, "detail");
    return detail === undefined ? detail : { faultName: field.name, detail };
  } catch (error) {
    // The fault matters more than the type of its detail, which stays XML.
    if (error instanceof DecodeError) reader.state.options.onWarning?.(error);
    return undefined;
  }
};
