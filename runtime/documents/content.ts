// The add-on `elements`: the children and the text of a value, wherever its repeated groups have put them.
import { isBytes } from "../bytes/bytes.ts";
import type { Codec, Slot } from "../codec/codec.ts";
import { codecOf, link } from "../codec/link.ts";
import type { XmlElement } from "../element.ts";
import { addTo, entryOf, memo, type Struct } from "../objects.ts";
import { flatten, type Shape, type Vocabulary } from "../tables.ts";

const GROUP_KEY = /^\$items\d*$/;

function isStruct(value: unknown): value is Struct {
  return typeof value === "object" && value !== null;
}

/** The child elements of a name, through repeated groups of any depth. Generated code gives this its type. */
export function childrenNamed<Child>(value: unknown, name: string, into: Child[] = []): Child[] {
  for (const [key, item] of isStruct(value) ? Object.entries(value) : []) {
    const items: unknown[] = Array.isArray(item) ? item : [item];
    // A type's second element of one name is `name$2`.
    const isNamed = key.replace(/(?<=.)\$\d+$/, "") === name && item !== undefined;
    if (isNamed) items.forEach((each) => into.push(each as Child));
    else if (GROUP_KEY.test(key)) items.forEach((each) => childrenNamed(each, name, into));
  }
  return into;
}

/** The codecs of all object types that a vocabulary reaches, by each of their keys. */
const codecsByKeyOf = /* @__PURE__ */ memo(({ elements }: Vocabulary) => {
  const shapes = new Set<Shape>(elements.map(({ type }) => type));
  const byKey = new Map<string, Codec[]>();
  for (const shape of shapes) {
    for (const member of shape.members?.() ?? []) shapes.add(member);
    if (!shape.fields) continue;
    for (const { type } of flatten(shape.fields())) shapes.add(type);
    for (const key of link(shape).byKey.keys()) addTo(byKey, key, link(shape));
  }
  return byKey;
});

/** For the keys of an object, the codecs that have them all. */
const fittingCodecsOf = /* @__PURE__ */ memo((_: Vocabulary) => new Map<string, Codec[]>());

/** The types that a value may be of. A plain object does not tell its type, so its keys have to. */
function codecsFitting(vocabulary: Vocabulary, declared: Codec[], value: Struct): Codec[] {
  const keys = Object.keys(value).filter((key) => key !== "$type" && value[key] !== undefined);
  const fits = (codec: Codec): boolean => keys.every((key) => codec.byKey.has(key));
  if (declared.some(fits)) return declared.filter(fits);
  const findAll = (): Codec[] => codecsByKeyOf(vocabulary).get(keys[0]!)?.filter(fits) ?? [];
  return entryOf(fittingCodecsOf(vocabulary), keys.join(" "), findAll);
}

function textOfElement({ children }: XmlElement): string {
  return children.map((child) => typeof child === "string" ? child : textOfElement(child)).join("");
}

function textOfStruct(vocabulary: Vocabulary, declared: Codec[], value: Struct): string {
  const codecs = codecsFitting(vocabulary, declared, value);
  const isKept = typeof value["name"] === "string" && Array.isArray(value["children"]);
  if (isKept && !codecs.length) return textOfElement(value as unknown as XmlElement);
  let text = "";
  for (const [key, item] of Object.entries(value)) {
    // An attribute's slot has no index.
    const slots = codecs.map((codec) => codec.byKey.get(key)).filter((slot): slot is Slot => slot?.index !== undefined);
    if (!slots.length && key !== "$value") continue;
    const items = slots[0]?.repeated && Array.isArray(item) ? item : [item];
    const inner = [...new Set(slots.map(codecOf))];
    for (const each of items) text += textOfValue(vocabulary, inner, each);
  }
  return text;
}

/** `declared` are the codecs that the value's place allows, as far as those are known. */
function textOfValue(vocabulary: Vocabulary, declared: Codec[], value: unknown): string {
  if (!isStruct(value)) return `${value ?? ""}`;
  if (isBytes(value)) return "";
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map((item) => textOfValue(vocabulary, [], item)).join(" ");
  return textOfStruct(vocabulary, declared, value);
}

/** All the text in a value and in its child elements. Generated code calls this. */
export function allTextWith(vocabulary: Vocabulary, value: unknown): string {
  // An array that is given is `$items`, `$any` or a repeated element, and not a list of words.
  return [value].flat().map((item) => textOfValue(vocabulary, [], item)).join("");
}
