// With `--lossless`: what an element says that its plain value cannot hold. That is the attributes of a nil element,
// and the `xsi:type` and attributes of a simple one. Such a value is an object with `$value`.
import type { Codec, Reading } from "../codec/codec.ts";
import { link, slotOf } from "../codec/link.ts";
import { factsOf } from "../codec/tag_facts.ts";
import { readUnexpectedNil } from "../codec/structure_departures.ts";
import { builtInFor, knownTypesOf, typeKeyOf } from "../features/any_type.ts";
import { attributes } from "../features/attributes.ts";
import { soapArray } from "../features/soap_array.ts";
import { boxTableOf } from "../features/subtypes.ts";
import { markType } from "../features/type_attribute.ts";
import { xmlNameOf } from "../features/type_index.ts";
import { memo, type Struct } from "../objects.ts";
import { type Shape, WHOLE_VALUE } from "../tables.ts";
import { splitName, XSD, XSI } from "../xml/names.ts";
import { extras, isTransport } from "./extras.ts";

/** The names of a type, for a table that is written under them. A fixed value's are those of its base. */
function namesOf(shape: Shape): Shape {
  const { name, local = name, ns = XSD, base, fields } = shape;
  if (name && local) return { name, local, ns };
  return base && !fields ? namesOf(base()) : {};
}

function withTypeKey(codec: Codec): Codec {
  codec.byKey.set("$type", slotOf({ name: "$type", type: codec.shape }));
  return codec;
}

/** The codec of `{ $value }` for a simple type, written under `names`. */
function boxFor(shape: Shape, names: Shape): Codec {
  const table = boxTableOf(shape);
  return withTypeKey(link({ ...names, ...table, uses: [...table.uses, extras], extraAttributes: true }));
}

const boxOf = /* @__PURE__ */ memo((shape: Shape) => boxFor(shape, namesOf(shape)));

/** The codec of `{ $value: null }` with a type's attributes. */
const nilOf = /* @__PURE__ */ memo((shape: Shape) => {
  const anyAttribute = !!shape.anyAttribute || shape.name === "anyType";
  const codec = link({
    ...shape.name !== "anyType" && namesOf(shape),
    uses: [attributes, extras],
    fields: () => [],
    attributes: () => shape.attributes?.() ?? [],
    anyAttribute,
    extraAttributes: !anyAttribute,
  });
  const { attributes: writeAttributes } = codec;
  codec.byKey.set("$value", slotOf({ name: "$value", type: shape }));
  codec.attributes = (writing, value) => ` ${writing.qname(XSI, "nil")}="true"${writeAttributes!(writing, value)}`;
  return withTypeKey(codec);
});

/** The same as `boxOf` for an `anyType`, which gives the plain value where that is written under the same type. */
const boxWhereNeeded = /* @__PURE__ */ memo((shape: Shape): Codec => {
  const box = boxOf(shape);
  return {
    ...box,
    finish(reading, frame): void {
      box.finish!(reading, frame);
      const { $value, $attributes } = frame.value as Struct;
      const written = builtInFor($value);
      if (!$attributes && ($value === undefined || written && xmlNameOf(written) === xmlNameOf(shape))) {
        frame.value = $value;
      }
    },
  };
});

/** A codec, and its `$type` where that is not the declared type. */
type Variant = [codec: Codec, typeKey?: string];

/** How one declared type finds the types that may stand in for it. */
interface Variants {
  /** The variant for an `xsi:type`. */
  byXmlName(reading: Reading, type: string | undefined): Variant;
  /** The codec for a value that is an object. */
  forValue(value: Struct): Codec;
  boxOf(shape: Shape): Codec;
}

function addVariants(codec: Codec, variants: Variants): void {
  const { choose } = codec;
  codec.refine = (reading, tag, values) => {
    const { frame } = reading;
    const facts = factsOf(tag, values);
    const { nil, data } = facts;
    const hasAttributes = data.some((i) => !isTransport(tag.attributes[i]!, values[i]!));
    const type = facts.type ?? frame.parent!.array?.itemType;
    const [chosen, $type] = nil && !facts.type ? [codec] : variants.byXmlName(reading, type);
    const keepsType = !!$type && (!nil || !!frame.slot.field.nillable);
    frame.nil = nil && !hasAttributes && !keepsType;
    if (frame.nil) return;
    const value: Struct = $type ? { $type } : {};
    if (nil) {
      if (!frame.slot.field.nillable) readUnexpectedNil(reading);
      frame.codec = nilOf(chosen.kept ? codec.shape : chosen.shape);
      value["$value"] = null;
    } else {
      const isBoxed = !chosen.struct && !chosen.kept && (hasAttributes || keepsType);
      frame.codec = isBoxed ? variants.boxOf(chosen.shape) : chosen;
    }
    frame.value = frame.codec.struct ? value : undefined;
  };
  codec.mark = markType;
  codec.choose = (value) => {
    const isObject = typeof value === "object" && value !== null && ("$value" in value || "$type" in value);
    if (!isObject) return choose?.(value) ?? codec;
    const chosen = variants.forValue(value);
    if ((value as Struct)["$value"] === null) return nilOf(chosen.shape);
    return chosen.struct ? chosen : boxOf(chosen.shape);
  };
}

/** An object type. */
export function exactObject(codec: Codec): void {
  const { select, choose } = codec;
  addVariants(codec, {
    byXmlName(reading, type): Variant {
      const chosen = select?.(reading, type) ?? codec;
      return chosen === codec ? [codec] : [chosen, chosen.shape.name!];
    },
    forValue: (value) => choose?.(value) ?? codec,
    boxOf,
  });
}

/** `xsd:anyType` */
export function exactAny(codec: Codec): void {
  const select = codec.select!;
  const known = knownTypesOf(codec.shape);
  addVariants(codec, {
    byXmlName(reading, type): Variant {
      const chosen = select(reading, type);
      // An encoded array is a plain one, which has no place for a name.
      return chosen.kept || chosen.slots[0]?.key === WHOLE_VALUE ? [chosen] : [chosen, typeKeyOf(chosen.shape)];
    },
    forValue: ({ $type }) => $type === undefined ? codec : link(known.required($type)),
    boxOf: boxWhereNeeded,
  });
}

/** An element of the simple type `base`. The one table in `members` is `anyType`, which knows all named types. */
export function exactText(codec: Codec): void {
  const declared = codec.shape.base!();
  const known = knownTypesOf(codec.shape.members!()[0]!);
  // Any type may stand in for anySimpleType, even the string that it is read as.
  const shape = codec.shape.abstract ? { ...declared, name: "anySimpleType" } : declared;
  const declaredName = xmlNameOf(namesOf(shape));
  Object.assign(codec, link(declared), { shape });
  addVariants(codec, {
    byXmlName(_, type): Variant {
      if (type === undefined || type === declaredName) return [codec];
      const named = known.byXmlName(type);
      if (named && !named.uses?.includes(soapArray) && xmlNameOf(named) !== declaredName) {
        return [link(named), typeKeyOf(named)];
      }
      // A type that the WSDL lacks goes by its expanded name.
      return !named && type[0] === "{" ? [boxOf(declared), type] : [codec];
    },
    forValue({ $type }): Codec {
      if (typeof $type !== "string" || $type[0] !== "{") {
        return $type === undefined ? codec : link(known.required($type));
      }
      const [ns, name] = splitName($type);
      return boxFor(declared, { name, ns });
    },
    boxOf,
  });
}
