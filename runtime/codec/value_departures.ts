// What is made of text that is not of its type.
import { adviceFor } from "./advice.ts";
import type { Clue, Reading, Slot } from "./codec.ts";
import type { Simple } from "../types/simple.ts";
import { isBlank } from "../xml/text.ts";

/** Says that a text, of which it quotes the start, is not of a type. */
export function invalidTextMessage(text: string, { name }: Simple): string {
  return `${JSON.stringify(text.slice(0, 40))} is not a valid ${name}`;
}

/** Empty text is an absent value, and text with only one meaning has that. Any other is refused. */
export function readInvalidText(reading: Reading, simple: Simple, text: string, attribute: Slot | undefined): unknown {
  const slot = attribute ?? reading.frame.slot;
  if (isBlank(text)) {
    reading.warn("is empty", attribute?.key, { kind: "empty", slot });
    return undefined;
  }
  const value = simple.salvage?.(text.trim(), reading);
  const message = invalidTextMessage(text, simple);
  const clue: Clue = { kind: "value", slot, text };
  // Where an element has attributes too, a patch must leave those, and change only its `$value`.
  const { codec } = reading.frame;
  const changed = (attribute ? undefined : codec.byKey.get("$value")) ?? slot;
  if (value !== undefined) reading.warn(message, attribute?.key, clue);
  else reading.fail(message, attribute?.key, clue, adviceFor(changed.owner?.shape, changed.key, '"type": "string"'));
  return value;
}
