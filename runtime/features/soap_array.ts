import type { Frame } from "../codec/decoder.ts";
import { expected } from "../codec/encoder.ts";
import { type Codec, slotOf, type Struct } from "../codec/link.ts";
import { reject } from "../errors.ts";
import { refuse } from "../limits.ts";
import type { Field, Shape } from "../tables.ts";
import { resolveName, SOAP_ENCODING, XSD } from "../xml/names.ts";

/** The sizes that an array being read states for its dimensions. */
const statedSizes = new WeakMap<Frame, number[]>();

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
  const slot = slotOf({ ...field, nillable: true }, 0);

  codec.find = (decoder, tag, values) => {
    const { frame } = decoder;
    values.forEach((value, i) => {
      const { ns, local } = tag.attributes[i]!;
      const index = `[${frame.previous ? frame.run + 1 : 0}]`;
      if (local === "position" && ns === SOAP_ENCODING && value !== index) refuse("sparse arrays are not supported");
      if (local === "nil" && !field.nillable && /true|1/.test(value)) decoder.warn("is nil but not nillable", index);
    });
    return slot;
  };
  codec.attribute = ({ frame, scope }, { local }, value) => {
    if (local === "offset" && /[1-9]/.test(value)) refuse("partial arrays are not supported");
    if (local === "arrayType") {
      const at = value.lastIndexOf("[");
      if (!/:(anyType|ur-type)\[/.test(value)) frame.childType = resolveName(value.slice(0, at), scope);
      if (value.includes(",", at)) statedSizes.set(frame, value.slice(at + 1, -1).split(",", 32).map(Number));
    }
    return true;
  };
  codec.finish = (decoder, frame) => {
    const items = (frame.value as Struct)[""] as unknown[] | undefined ?? [];
    const sizes = decoder.streamed === undefined ? statedSizes.get(frame) ?? (rank > 1 ? [] : undefined) : undefined;
    if (
      sizes && items.length &&
      (sizes.length < rank || sizes.some((size) => !Number.isInteger(size) || size < 1) ||
        sizes.reduce((a, b) => a * b) !== items.length)
    ) {
      refuse("the items do not fill the array's dimensions");
    }
    frame.value = nest(items, sizes ?? []);
  };

  codec.attributes = (encoder, value) => {
    let type: Shape = field.type;
    let ranks = "";
    for (; !type.name && type.uses?.includes(soapArray); ranks += "[]") {
      type = (type.fields!()[0] as Field).type;
    }
    const name = type.name ? encoder.qname(type.ns ?? XSD, type.local ?? type.name) : encoder.qname(XSD, "anyType");
    return ` ${encoder.prefix(SOAP_ENCODING, "soapenc")}:arrayType="${name}${ranks}[${unnest(value, rank)[1]}]"`;
  };
  codec.content = (encoder, value) => encoder.property(slot, unnest(value, rank)[0]);
}
