import type { Codec } from "../codec/codec.ts";
import { Automaton } from "../patterns/automaton.ts";
import { spelling } from "../patterns/spelling.ts";
import { valueKey } from "../types/equality.ts";

/** A number or a boolean whose patterns, in `spellings`, decide how it is written: 9 as `009`, or true as `1`. */
export function spelled(codec: Codec): void {
  const base = codec.simple!;
  let automaton: Automaton | undefined;
  codec.simple = {
    ...base,
    write(value, context): string | undefined {
      const text = base.write(value, context);
      automaton ??= new Automaton(codec.shape.spellings!);
      if (text === undefined || automaton.matches(text)) return text;
      const other = spelling(automaton, value, text, base.name);
      // In a union, another spelling may be another member's.
      return other !== undefined && valueKey(base, other) === valueKey(base, text) ? other : text;
    },
  };
}
