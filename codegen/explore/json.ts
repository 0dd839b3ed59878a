// Values as JSON and back. Big integers are strings of digits and bytes are base64, so nothing is rounded.
import type { Node } from "jsonc-parser";
import { fromBase64, toBase64 } from "../../runtime/bytes/base64.ts";
import { closest } from "../../runtime/features/suggest.ts";
import { TypeIndex } from "../../runtime/features/type_index.ts";
import { anyType, exactText, list, soapArray, union } from "../../runtime/mod.ts";
import { memo, put, type Struct } from "../../runtime/objects.ts";
import { type Field, flatten, type Shape, WHOLE_VALUE } from "../../runtime/tables.ts";
import { builtInTypes } from "../../runtime/features/built_in.ts";
import { isBuiltIn } from "../../runtime/types/simple.ts";
import { entriesOf, JsonSource } from "../json_source.ts";
import { lineageOf, readText } from "../lower/literals.ts";
import { unknownName } from "../suggest.ts";

const membersOf = memo((family: Shape) => new TypeIndex(family.members?.() ?? []));

const propertiesOf = memo(({ fields, attributes, base }: Shape): Map<string, Field> => {
  const known = [...flatten(fields?.() ?? []), ...attributes?.() ?? []];
  if (base) known.push({ name: "$value", type: base() });
  return new Map(known.map((field) => [field.name, field]));
});

/** The type of the items of an encoded array or a list. */
function itemTypeOf({ uses = [], fields, base }: Shape): Shape | undefined {
  if (uses.includes(soapArray)) return flatten(fields!())[0]!.type;
  return uses.includes(list) ? base!() : undefined;
}

/** A value that `JSON.stringify` can take. */
export function toJson(value: unknown): unknown {
  if (typeof value === "bigint") return `${value}`;
  if (typeof value === "number") return isFinite(value) ? value : `${value}`.replace("Infinity", "INF");
  if (value instanceof Uint8Array) return toBase64(value);
  if (Array.isArray(value)) return value.map(toJson);
  if (typeof value !== "object" || !value || value instanceof Date) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJson(item)]));
}

/** Reads JSON as the value of an object with `fields`, or of the only field where that has no name. */
export function fromJson(text: string, file: string, fields: Field[]): unknown {
  const source = new JsonSource(text, file);
  const sourceOf = (node: Node): string =>
    node.type === "string" ? node.value : text.slice(node.offset, node.offset + node.length);

  // What does not fit is passed on as it is, for the encoder to refuse with its path.
  function property(node: Node, field: Field | undefined): unknown {
    return field?.repeated && node.type === "array"
      ? node.children!.map((item) => value(item, field.type))
      : value(node, field?.type);
  }

  function scalar(node: Node, shape: Shape | undefined): unknown {
    const root = shape && !shape.fields ? lineageOf(shape).at(-1)! : undefined;
    if (node.type === "null" || node.type === "boolean") return node.value;
    if (!root || !isBuiltIn(root)) {
      const member = root?.uses?.includes(union) ? readText(shape!, sourceOf(node)) : undefined;
      const isBig = node.type === "number" && /^-?\d+$/.test(sourceOf(node)) && !Number.isSafeInteger(node.value);
      return member ?? (isBig ? BigInt(sourceOf(node)) : node.value);
    }
    if (root.name.endsWith("Binary")) return node.type === "string" ? fromBase64(node.value) ?? node.value : node.value;
    const read = readText(shape!, sourceOf(node));
    return typeof read === "string" && root.name !== "decimal" ? node.value : read ?? node.value;
  }

  function struct(node: Node, declared: Shape | undefined): Struct {
    const name = entriesOf(node).find(([key]) => key.value === "$type")?.[1].value;
    const isExact = declared?.uses?.includes(exactText);
    const family = isExact && name !== undefined ? declared!.members!()[0] : declared;
    const shape = name === undefined ? family : family && (membersOf(family).byKey(name) ?? family);
    const builtIn = shape?.uses?.includes(anyType)
      ? builtInTypes.find((each) => `xsd:${each.name}` === name)
      : undefined;
    const byName = propertiesOf(builtIn ? { base: () => builtIn } : shape ?? {});
    const result: Struct = {};
    for (const [key, item] of entriesOf(node)) {
      const field = byName.get(key.value);
      if (!field && key.value[0] !== "$") {
        const names = [...byName.keys()];
        if (closest(key.value, names)) source.fail(key, unknownName("key", key.value, names));
      }
      put(result, key.value, property(item, field));
    }
    return result;
  }

  function value(node: Node, shape: Shape | undefined): unknown {
    if (node.type === "object") return struct(node, shape);
    if (node.type !== "array") return scalar(node, shape);
    const root = shape && lineageOf(shape).at(-1)!;
    const item = root && itemTypeOf(root);
    return node.children!.map((child) => value(child, child.type === "array" && root?.rank ? shape : item));
  }

  const tree = source.root;
  return fields[0]?.name === WHOLE_VALUE ? property(tree, fields[0]) : value(tree, { fields: () => fields });
}
