// The subtypes that `--subtypes` has left out of the tables.
import type { Codec } from "../codec/codec.ts";
import { reject } from "../refusals.ts";
import { splitName } from "../xml/names.ts";
import { namedCodec, typeNameOf } from "./subtypes.ts";
import { TypeIndex } from "./type_index.ts";

/** Reads a subtype that was left out as its nearest kept base, and refuses to write one. It follows `subtypes`. */
export function leftOutTypes(codec: Codec): void {
  const { shape, select, choose } = codec;
  const family = new TypeIndex([shape, ...shape.members!()]);
  const concrete = new TypeIndex(family.all.filter(({ abstract }) => !abstract));

  codec.select = (reading, type) => {
    if (!type || family.byXmlName(type)) return select!(reading, type);
    const listing = family.all.find(({ standsFor }) => standsFor?.includes(type));
    if (!listing && family.withLocalName(splitName(type)[1]).length) return select!(reading, type);
    const base = listing ?? shape;
    reading.warn(`type ${type} is unknown or was left out by --subtypes, read as ${base.name}`);
    return base === shape ? codec : namedCodec(base);
  };
  codec.choose = (value) => {
    const key = typeNameOf(value);
    if (key !== undefined && !family.byKey(key)) {
      reject(`is unknown or was left out by --subtypes${concrete.suggestionFor(key)}`, "$type");
    }
    if (!concrete.all.length) {
      reject(`must name a subtype of ${shape.name}, and all were left out; add one to --subtypes`, "$type");
    }
    return choose!(value);
  };
}
