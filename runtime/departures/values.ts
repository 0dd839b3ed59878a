// What is made of text that is not of its type.
import type { Reading, Slot } from "../codec/codec.ts";
import { DecodeError, joinPath } from "../errors.ts";
import type { Simple } from "../types/simple.ts";
import { isBlank } from "../xml/text.ts";

/** Empty text is an absent value. Any other is refused. */
export function readInvalidText(reading: Reading, simple: Simple, text: string, attribute: Slot | undefined): unknown {
  const key = attribute?.key ?? "";
  if (isBlank(text)) {
    reading.warn("is empty", key);
    return undefined;
  }
  const message = `${JSON.stringify(text.slice(0, 40))} is not a valid ${simple.name}`;
  throw new DecodeError(message, joinPath(reading.path(), key));
}
