// Reads all messages under one patch, and notes their departures.
import type { Clue, Frame } from "../../runtime/codec/codec.ts";
import type { DecodeError } from "../../runtime/errors.ts";
import { textOf } from "../../runtime/bytes/bytes.ts";
import { withoutPath } from "../../runtime/refusals.ts";
import { addTo, type Struct } from "../../runtime/objects.ts";
import type { Tables } from "../lower/mod.ts";
import type { Patch } from "../options.ts";
import { admit } from "./admission.ts";
import type { Identified, SavedMessage } from "./messages.ts";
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
  /** The name of each message that taught nothing, with the reason. */
  passedOver: Array<[name: string, reason: string]>;
  /** How many of the messages could be read. */
  read: number;
}

/** The departures that a template has when it was made from an older WSDL. */
const OF_ANOTHER_VERSION = ["namespace", "name", "order", "type"];

/** One line for the departures of one kind. */
function summaryOf(lines: string[]): string {
  return lines.length > 1 ? `${lines[0]} (and ${lines.length - 1} more of this kind)` : lines[0]!;
}

/** Collects what the departures of many messages teach. */
class Lessons {
  readonly left = new Map<string, string[]>();
  readonly wireNames: WireNames;
  readonly #patch: Patch;
  readonly #newElements: NewElements;
  readonly #remedies: Remedy[] = [];
  /** The objects whose content a placeholder stands for. */
  readonly #masked = new WeakSet<object>();
  /** For each object with text in it, its remedies, and a test for whether it has turned out to have children too. */
  readonly #withText = new Map<unknown, { remedies: Remedy[]; hasChildren: () => boolean }>();
  readonly #withUnknownChildren = new WeakSet<object>();
  #hasReferences = false;

  constructor(tables: Tables, patch: Patch) {
    this.#patch = patch;
    this.#newElements = new NewElements(tables);
    this.wireNames = new WireNames(tables);
  }

  read(saved: SavedMessage, { candidate, kind, first, blocks = [], read }: Identified, departs: boolean): void {
    const isRequest = kind !== "reply";
    // SoapUI's template has never been sent, and may be of an older WSDL.
    const isTemplate = isRequest && textOf(saved.bytes).includes(">?<");
    // A request is to be sent as it was, but a reply's element counts only where reading it is a departure.
    if (candidate && isRequest && !isTemplate) {
      if (first) this.wireNames.addWrapper(candidate, first, true);
      this.wireNames.addHeaders(candidate, blocks);
    }
    let isRenamed = false;
    const onClue = (departure: DecodeError, frame: Frame, clue: Clue | undefined): void => {
      if (this.#isMasked(frame, clue, isRequest || !!saved.isFiltered)) return;
      if (isTemplate && (!clue || OF_ANOTHER_VERSION.includes(clue.kind))) return;
      addTo(this.left, departure.kind ?? withoutPath(departure), `${saved.name}: ${departure.message}`);
      isRenamed ||= !frame.parent && (departure.kind === "name" || departure.kind === "namespace");
      if (clue) this.#take(frame, clue, isRequest);
    };
    if (departs) read(onClue);
    if (candidate && first && !isRequest) this.wireNames.addWrapper(candidate, first, isRenamed);
  }

  /** `mayHaveNames` says that a name in capitals may stand in for a value too. */
  #isMasked({ value }: Frame, clue: Clue | undefined, mayHaveNames: boolean): boolean {
    if (this.#masked.has(value as object)) return true;
    if (clue?.kind === "value") return isPlaceholder(clue.text) || (mayHaveNames && isStandIn(clue.slot, clue.text));
    const isMask = clue?.kind === "text" && isPlaceholder(clue.text);
    if (isMask) this.#masked.add(value as object);
    return isMask;
  }

  #take(frame: Frame, clue: Clue, isRequest: boolean): void {
    const { codec, value } = frame;
    if (clue.kind === "reference") this.#hasReferences = true;
    if (clue.kind === "namespace") this.wireNames.addProperty(clue.slot, clue.name, !isRequest);
    else if (clue.kind === "element" && codec.struct && !codec.simple) {
      this.#newElements.add(frame, clue.name);
      this.#withUnknownChildren.add(value as object);
    } else if (clue.kind === "text") this.#takeText(frame, clue);
    else this.#remedies.push(...remediesFor(frame, clue, this.#patch));
  }

  /** Text in place of an object's children is its content. Beside children, or with no letter or digit, it is a slip. */
  #takeText(frame: Frame, clue: Clue & { kind: "text" }): void {
    if (!/[\p{L}\p{N}]/u.test(clue.text)) return;
    const { slots } = frame.codec;
    const value = frame.value as Struct;
    // A required array that is missing reads as an empty one.
    const isGiven = (item: unknown): boolean => Array.isArray(item) ? item.length > 0 : item !== undefined;
    const hasChildren = (): boolean =>
      this.#withUnknownChildren.has(value) || slots.some(({ key }) => Object.hasOwn(value, key) && isGiven(value[key]));
    if (value && !frame.slot.field.group) {
      this.#withText.set(value, { remedies: remediesFor(frame, clue, this.#patch), hasChildren });
    }
  }

  /** The changes that widen types. The later of two for one property wins. */
  remedies(): Remedy[] {
    const forText = [...this.#withText.values()].flatMap(({ remedies, hasChildren }) => hasChildren() ? [] : remedies);
    // Declaring the attribute that references lead to would turn them into data.
    const isLink = ({ key, change }: Remedy): boolean =>
      this.#hasReferences && change.add === "attribute" && /\.@?id$/.test(key);
    // A double must lose, since it takes any digits and then rounds them.
    const rounds = ({ change }: Remedy): boolean => change.type === "double";
    const others = this.#remedies.filter((remedy) => !rounds(remedy) && !isLink(remedy));
    return [...this.#newElements.remedies(), ...this.#remedies.filter(rounds), ...others, ...forText];
  }
}

/** The departures of all messages: what would mend them, and what they are. */
export function survey(tables: Tables, messages: SavedMessage[], patch: Patch): Survey {
  const { admitted, reasons } = admit(tables, messages);
  const lessons = new Lessons(tables, patch);
  for (const [saved, identified] of admitted) lessons.read(saved, identified, identified.departs);
  return {
    remedies: lessons.remedies(),
    renamings: lessons.wireNames.remedies(),
    left: [...lessons.left.values()].map(summaryOf),
    passedOver: [...reasons].map(([{ name }, reason]) => [name, reason]),
    read: messages.length - reasons.size,
  };
}
