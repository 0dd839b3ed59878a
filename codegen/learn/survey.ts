// Reads all messages under one patch, and notes their departures.
import type { Clue } from "../../runtime/codec/codec.ts";
import { type DecodeError, SoapError } from "../../runtime/errors.ts";
import { textOf } from "../../runtime/bytes/bytes.ts";
import { refuse } from "../../runtime/limits.ts";
import { withoutPath } from "../../runtime/refusals.ts";
import { addTo } from "../../runtime/objects.ts";
import type { Tables } from "../lower/mod.ts";
import type { Patch } from "../options.ts";
import { foreignAmong, identify, type SavedMessage } from "./messages.ts";
import { NewElements } from "./new_elements.ts";
import { isPlaceholder, isStandIn, remediesFor, type Remedy } from "./remedies.ts";
import { WireNames } from "./wire_names.ts";

/** What one reading has found. */
export interface Survey {
  /** The changes that widen a type, and those that change what is on the wire. */
  remedies: Remedy[];
  renamings: Remedy[];
  /** A line for each kind of departure. */
  left: string[];
  /** How many of the messages could be read. */
  read: number;
}

/** The departures that a template has when it was made from an older WSDL. */
const OF_ANOTHER_VERSION = ["namespace", "name", "order", "type"];

/** A departure's message, without the path, the names and the values that tell one case from another. */
function kindOf(departure: DecodeError): string {
  return withoutPath(departure).replace(/;.*|"[^"]*"|\{[^}]*\}\S*/g, "")
    .replace(/^\S+ (?=is (in|read|abstract))|(?<=(element|attribute|type|expected|got|as|one of) ).*/g, "").trim();
}

/** One line for some of one kind. */
export function summaryOf(lines: string[]): string {
  return lines.length > 1 ? `${lines[0]} (and ${lines.length - 1} more of this kind)` : lines[0]!;
}

/** The departures of all messages: what would mend them, and what they are. */
export function survey(tables: Tables, messages: SavedMessage[], patch: Patch): Survey {
  const remedies: Remedy[] = [];
  const [newElements, wireNames] = [new NewElements(tables), new WireNames(tables)];
  const left = new Map<string, string[]>();
  /** The objects whose content a placeholder stands for. */
  const masked = new WeakSet<object>();
  const foreign = foreignAmong(tables.service, messages);
  let read = 0;
  let hasReferences = false;

  function isMasked(value: object, clue: Clue | undefined): boolean {
    const isMask = !!clue && "text" in clue && isPlaceholder(clue.text);
    if (isMask && clue.kind === "text") masked.add(value);
    return isMask || masked.has(value);
  }

  function readOne(saved: SavedMessage, say: (departure: DecodeError) => void): void {
    if (foreign.has(saved)) refuse("it is another service's, and is left out");
    const { candidate, first, blocks = [], read } = identify(tables, saved);
    const isRequest = candidate?.message === candidate?.operation.input;
    // SoapUI's template has never been sent, and may be of an older WSDL.
    const tellsNames = !isRequest || !textOf(saved.bytes).includes(">?<");
    // A request is to be sent as it was, but a reply's element counts only where reading it is a departure.
    if (candidate && first && isRequest && tellsNames) wireNames.addWrapper(candidate, first, true);
    if (candidate && isRequest && tellsNames) wireNames.addHeaders(candidate, blocks);
    let isRenamed = false;
    read((departure, frame, clue) => {
      if (
        isMasked(frame.value as object, clue) || isRequest && clue?.kind === "value" && isStandIn(clue.slot, clue.text)
      ) return;
      if (!tellsNames && (!clue || OF_ANOTHER_VERSION.includes(clue.kind))) return;
      say(departure);
      hasReferences ||= clue?.kind === "reference";
      isRenamed ||= !frame.parent && / is (read as|in namespace) /.test(departure.message);
      if (clue?.kind === "namespace") wireNames.addProperty(clue.slot, clue.name, !isRequest);
      else if (clue?.kind === "element" && frame.codec.struct && !frame.codec.simple) newElements.add(frame, clue.name);
      else if (clue) remedies.push(...remediesFor(frame, clue, patch));
    });
    if (candidate && first && !isRequest) wireNames.addWrapper(candidate, first, isRenamed);
  }

  for (const saved of messages) {
    const say = (departure: DecodeError): void => addTo(left, kindOf(departure), `${saved.name}: ${departure.message}`);
    try {
      readOne(saved, say);
      read++;
    } catch (error) {
      if (!(error instanceof SoapError)) throw error;
      say(error as DecodeError);
    }
  }
  // Declaring the attribute that references lead to would turn them into data.
  const isLink = ({ key, change }: Remedy): boolean =>
    hasReferences && change.add === "attribute" && /\.@?id$/.test(key);
  // The later of two remedies wins. A double must lose, since it takes any digits and then rounds them.
  const rounds = ({ change }: Remedy): boolean => change.type === "double";
  const ordered = [...remedies.filter(rounds), ...remedies.filter((remedy) => !rounds(remedy) && !isLink(remedy))];
  return {
    remedies: [...newElements.remedies(), ...ordered],
    renamings: wireNames.remedies(),
    left: [...left.values()].map(summaryOf),
    read,
  };
}
