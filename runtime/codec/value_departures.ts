// What is made of text that is not of its type.
import { adviceFor, patchAdvice, patchNameOf } from "./advice.ts";
import type { Clue, Reading, Slot } from "./codec.ts";
import type { Simple } from "../types/simple.ts";
import { isBlank } from "../xml/text.ts";

/** The patch that takes any text. Where the element has attributes too, it must leave those. */
function adviceOnType({ frame }: Reading, slot: Slot, isContent: boolean): string {
  const { struct, shape } = frame.codec;
  const change = '"type": "string"';
  if (isContent && struct) return patchAdvice(`${patchNameOf(shape) ?? "TYPE"}.$value`, change);
  return adviceFor(slot.owner?.shape, slot.key, change);
}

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
  if (value !== undefined) reading.warn(message, attribute?.key, clue);
  else reading.fail(message, attribute?.key, clue, adviceOnType(reading, slot, !attribute));
  return value;
}
