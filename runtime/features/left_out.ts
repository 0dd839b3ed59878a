// The subtypes that `--subtypes` has left out of the tables.
import type { Codec } from "../codec/codec.ts";
import { reject } from "../refusals.ts";
import type { Shape } from "../tables.ts";
import { splitName } from "../xml/names.ts";
import { namedCodec, typeNameOf } from "./subtypes.ts";

/** Reads a subtype that was left out as its nearest kept base, and refuses to write one. It follows `subtypes`. */
export function leftOutTypes(codec: Codec): void {
  const { shape, select, choose } = codec;
  const family = [shape, ...shape.members!()];
  const baseOf = (local: unknown, namespace?: string): Shape | undefined =>
    family.find(({ standsFor = [] }) =>
      standsFor.some(({ ns, names }) => (namespace ?? ns) === ns && names.includes(local as string))
    );

  codec.select = (reading, type) => {
    const [ns, local] = splitName(type ?? "");
    const base = baseOf(local, ns);
    if (!base) return select!(reading, type);
    reading.warn(`type ${local} was left out by --subtypes, read as ${base.name}`);
    return base === shape ? codec : namedCodec(base);
  };
  codec.choose = (value) => {
    const key = typeNameOf(value);
    const isKept = family.some(({ name, local }) => key === name || key === local);
    if (key !== undefined && !isKept && baseOf(key)) reject(`${key} was left out; add it to --subtypes`, "$type");
    if (family.every(({ abstract }) => abstract)) {
      reject(`must name a subtype of ${shape.name}, and all were left out; add one to --subtypes`, "$type");
    }
    return choose!(value);
  };
}
