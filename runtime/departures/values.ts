// What is made of text that is not of its type.
import type { Clue, Reading, Slot } from "../codec/codec.ts";
import type { Simple } from "../types/simple.ts";
import { isBlank } from "../xml/text.ts";
import { adviceFor } from "./advice.ts";

/** Empty text is an absent value, and text with only one meaning has that. Any other is refused. */
export function readInvalidText(reading: Reading, simple: Simple, text: string, attribute: Slot | undefined): unknown {
  const slot = attribute ?? reading.frame.slot;
  if (isBlank(text)) {
    reading.warn("is empty", attribute?.key, { kind: "empty", slot });
    return undefined;
  }
  const value = simple.salvage?.(text.trim(), reading);
  const message = `${JSON.stringify(text.slice(0, 40))} is not a valid ${simple.name}`;
  const clue: Clue = { kind: "text", slot, text };
  if (value !== undefined) reading.warn(message, attribute?.key, clue);
  else reading.fail(message + adviceFor(slot.owner?.shape, slot.key, '"type": "string"'), attribute?.key, clue);
  return value;
}
