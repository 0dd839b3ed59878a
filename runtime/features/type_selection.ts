// Reads an element as the type that its `xsi:type` names.
import type { Codec, Reading } from "../codec/codec.ts";
import { factsOf, type TagFacts } from "../codec/tag_facts.ts";
import type { Tag } from "../xml/events.ts";

function selectedBy(reading: Reading, facts: TagFacts, declared: Codec): Codec {
  if (facts.declared === declared) return facts.selected!;
  const before = reading.departures;
  const selected = declared.select!(reading, facts.type);
  if (reading.departures === before) {
    facts.declared = declared;
    facts.selected = selected;
  }
  return selected;
}

/** The `refine` of a codec that has a `select`. */
export function selectType(reading: Reading, tag: Tag, values: string[]): void {
  const { frame } = reading;
  if (frame.nil) return;
  const facts = factsOf(tag, values);
  const declared = frame.codec;
  // An item of an encoded array that names no type has the array's.
  const itemType = facts.type === undefined ? frame.parent!.array?.itemType : undefined;
  const codec = itemType ? declared.select!(reading, itemType) : selectedBy(reading, facts, declared);
  if (codec === declared) return;
  frame.codec = codec;
  frame.value = codec.struct ? { $type: codec.shape.name } : undefined;
}
