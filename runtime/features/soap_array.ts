import type { ChildSlot, Codec } from "../codec/codec.ts";
import { slotOf } from "../codec/link.ts";
import { factsOf } from "../codec/tag_facts.ts";
import { readUnexpectedNil } from "../codec/structure_departures.ts";
import { bound, refuse } from "../limits.ts";
import type { Struct } from "../objects.ts";
import { expected, reject } from "../refusals.ts";
import { type Field, type Shape, WHOLE_VALUE } from "../tables.ts";
import { resolveName, SOAP12_ENCODING, SOAP_ENCODING, XSD } from "../xml/names.ts";

/** No more of an array's dimensions are read. */
const MAX_RANK = 32;

function nest(items: unknown[], sizes: number[]): unknown[] {
  if (sizes.length < 2 || !items.length) return items;
  const width = items.length / sizes[0]!;
  return Array.from({ length: sizes[0]! }, (_, i) => nest(items.slice(i * width, (i + 1) * width), sizes.slice(1)));
}

/** The items of a rectangular array in row order, and the size of each dimension. */
function unnest(value: unknown, rank: number): [items: unknown[], sizes: number[]] {
  let items = [value];
  const sizes: number[] = [];
  while (sizes.length < rank) {
    const rows = items.map((row) => Array.isArray(row) ? row : expected("an array", row));
    if (rows.some((row) => row.length !== rows[0]!.length)) reject("has rows of different lengths");
    sizes.push(rows[0]?.length ?? 0);
    items = rows.length === 1 ? rows[0]! : rows.flat();
  }
  return [items, sizes];
}

/** A SOAP-encoded array (SOAP 1.1 section 5.4.2). Its one field describes the items, whatever they are named. */
export function soapArray(codec: Codec): void {
  const { field } = codec.slots[0]!;
  const { rank = 1 } = codec.shape;
  // Leaving out a null item would move all those after it.
  const slot = slotOf({ ...field, nillable: true }, codec, 0) as ChildSlot;

  codec.find = (reading, tag, values) => {
    const { frame } = reading;
    const { nil, data } = factsOf(tag, values);
    const index = frame.previous ? frame.run + 1 : 0;
    for (const i of data) {
      const { ns, local } = tag.attributes[i]!;
      const isMoved = local === "position" && ns === SOAP_ENCODING && values[i] !== `[${index}]`;
      if (isMoved) refuse("sparse arrays are not supported");
    }
    if (nil && !field.nillable) readUnexpectedNil(reading, slot, `[${index}]`);
    return slot;
  };
  codec.attribute = ({ frame, scope, limits }, { local }, value) => {
    if (local === "offset" && /[1-9]/.test(value)) refuse("partial arrays are not supported");
    if (local === "arrayType") {
      bound(limits, "nameLength", value.length);
      const at = value.lastIndexOf("[");
      frame.array = {};
      if (!/:(anyType|ur-type)\[/.test(value)) frame.array.itemType = resolveName(value.slice(0, at), scope);
      if (value.includes(",", at)) frame.array.sizes = value.slice(at + 1, -1).split(",", MAX_RANK).map(Number);
    }
    // SOAP 1.2 has two attributes for that (part 2, section 3.1.6).
    if (local === "itemType" && !/:anyType$/.test(value)) (frame.array ??= {}).itemType = resolveName(value, scope);
    if (local === "arraySize" && /\S\s+\S/.test(value)) {
      (frame.array ??= {}).sizes = value.trim().split(/\s+/, MAX_RANK).map(Number);
    }
    return true;
  };
  codec.finish = (reading, frame) => {
    const items = (frame.value as Struct)[WHOLE_VALUE] as unknown[] | undefined ?? [];
    const sizes = frame.array?.sizes ?? [items.length];
    // The first size may be left open, as `*`.
    if (isNaN(sizes[0]!)) sizes[0] = sizes.slice(1).reduce((rows, size) => rows / size, items.length);
    const isFilled = sizes.length >= rank && sizes.every((size) => Number.isInteger(size) && size > 0) &&
      sizes.reduce((a, b) => a * b) === items.length;
    if (items.length && !isFilled && !reading.stream) refuse("the items do not fill the array's dimensions");
    frame.value = reading.stream ? items : nest(items, sizes);
  };

  codec.attributes = (writing, value) => {
    let type: Shape = field.type;
    let ranks = "";
    while (!type.name && type.uses?.includes(soapArray)) {
      ranks += "[]";
      type = (type.fields!()[0] as Field).type;
    }
    const name = type.name ? writing.qname(type.ns ?? XSD, type.local ?? type.name) : writing.qname(XSD, "anyType");
    const [, sizes] = unnest(value, rank);
    if (!codec.shape.soap12) {
      return ` ${writing.prefix(SOAP_ENCODING, "soapenc")}:arrayType="${name}${ranks}[${sizes}]"`;
    }
    const prefix = writing.prefix(SOAP12_ENCODING, "enc");
    return ` ${prefix}:itemType="${name}" ${prefix}:arraySize="${sizes.join(" ")}"`;
  };
  codec.content = (writing, value) => writing.property(slot, unnest(value, rank)[0]);
}
