// What is made of a document that is not well-formed.
import type { Leniency } from "../xml/events.ts";
import { XSI } from "../xml/names.ts";
import { isBlank, malformed } from "../xml/text.ts";
import { envelopeStart, holdsOnlyAsides } from "../bytes/surroundings.ts";

const FIRST_SURROGATE = 0xd800;
const LAST_SURROGATE = 0xdfff;

/** The rules for a message's XML. `warn` hears of each one that is used. */
export function leniencyFor(warn: (message: string) => void): Leniency {
  let trailer = "";
  return {
    character(code): void {
      const isSurrogate = code >= FIRST_SURROGATE && code <= LAST_SURROGATE;
      if (isSurrogate) return warn("has a character as two references to surrogates");
      warn(`holds U+${code.toString(16).toUpperCase().padStart(4, "0")}, which XML does not allow`);
    },
    namespace({ prefix, local }): string {
      warn(`the prefix of ${prefix}:${local} is not declared`);
      // Without a namespace, a name is matched by its local part. `xsi:type` and `xsi:nil` are in no schema to be matched.
      return /^(xs)?i$/.test(prefix) || local === "nil" ? XSI : "";
    },
    trailer(text, last): void {
      trailer += text;
      if (!last || isBlank(trailer)) return;
      if (envelopeStart(trailer) !== undefined) malformed("a second envelope");
      if (!holdsOnlyAsides(trailer)) warn("text after the envelope is skipped");
    },
  };
}
