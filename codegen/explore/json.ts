// Reads the JSON that a command is given, with the runtime's reader.
import { findNodeAtLocation, type Node } from "jsonc-parser";
import { closest } from "../../runtime/features/suggest.ts";
import { JsonReader } from "../../runtime/json/from_json.ts";
import { wholeFieldOf } from "../../runtime/json/layout.ts";
import { WrittenNumber } from "../../runtime/json/scalars.ts";
import type { Field } from "../../runtime/tables.ts";
import { entriesOf, JsonSource } from "../json_source.ts";
import { unknownName } from "../suggest.ts";

/**
 * Reads JSON as the value of an object with `fields`, or of the only field where that has no name. A misspelt key is an
 * error at its place in the text. Whatever else does not fit is passed on, for the encoder to refuse with its path.
 */
export function fromJson(text: string, file: string, fields: Field[]): unknown {
  const source = new JsonSource(text, file);
  function exactly(node: Node): unknown {
    if (node.type === "array") return node.children!.map(exactly);
    if (node.type === "object") {
      return Object.fromEntries(entriesOf(node).map(([key, item]) => [key.value, exactly(item)]));
    }
    return node.type === "number" ? new WrittenNumber(text.slice(node.offset, node.offset + node.length)) : node.value;
  }

  const reader = new JsonReader();
  const value = reader.property(wholeFieldOf({ parts: fields }), exactly(source.root));
  for (const { path, known } of reader.unknownKeys) {
    const key = findNodeAtLocation(source.root, path)?.parent?.children?.[0];
    if (key && key.value[0] !== "$" && closest(key.value, known)) {
      source.fail(key, unknownName("key", key.value, known));
    }
  }
  return value;
}
