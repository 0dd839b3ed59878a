// Reads JSON as a client's value, and notes all that is wrong with it on the way.
import { link } from "../codec/link.ts";
import type { XmlElement } from "../element.ts";
import { EncodeError } from "../errors.ts";
import { knownTypesOf } from "../features/any_type.ts";
import { fit } from "../features/choices.ts";
import { allows } from "../features/routing.ts";
import { asDate, asNumber } from "../features/simple_types.ts";
import { closest, someOf } from "../features/suggest.ts";
import type { TypeIndex } from "../features/type_index.ts";
import { limitsOf } from "../limits.ts";
import { exactObject } from "../lossless/variants.ts";
import { preferring, put, type Struct } from "../objects.ts";
import type { Field, Shape } from "../tables.ts";
import { decimalParts } from "../types/equality.ts";
import { escapeXml } from "../xml/text.ts";
import { elementFlaw, isDirective, isJsonObject, isTextTable } from "./kept_xml.ts";
import { jsonKindOf, lineageOf, objectShapeOf, propertiesOf, requiredKeysOf, standInsOf } from "./layout.ts";
import { hasRange, isInLexicalSpace } from "./lexical.ts";
import {
  DIGITS_THAT_FIT,
  isOfKind,
  jsonOfText,
  listedJsonOf,
  readText,
  scalarOf,
  textOfJson,
  writeText,
  WrittenNumber,
} from "./scalars.ts";

/** Something that is wrong at one place of some JSON. */
export interface JsonIssue {
  message: string;
  path: Array<string | number>;
}

/** For JSON from anybody, which may hold nothing that the schema lacks, though `--lossless` has a place for it. */
export interface JsonGuard {
  /** The message is in SOAP encoding, where a server follows references. */
  isEncoded: boolean;
  /** Another parser has read the numbers first, so a long decimal may have lost digits. */
  isRounded: boolean;
  /** Reading stops at this many issues. A small body could otherwise cause millions. */
  maxIssues: number;
  /** Reading also stops once the tags for the values would take this many bytes. Two bytes of JSON can make 100. */
  maxTagBytes: number;
}

/** Suggesting a key takes time, so only this many unknown ones get a suggestion. */
const MAX_SUGGESTIONS = 20;
const LONGEST_GUESSED = 200;
/** About what a start tag and an end tag take beside their names: brackets and prefixes. */
const TAG_PUNCTUATION_BYTES = 16;

/** JSON that no type tells more of. */
function untypedValue(json: unknown): unknown {
  if (!(json instanceof WrittenNumber)) return json;
  return /^-?\d+$/.test(json.text) && !Number.isSafeInteger(+json.text) ? BigInt(json.text) : +json.text;
}

function mayBeRounded(json: unknown): boolean {
  return typeof json === "number" && Number(json.toPrecision(DIGITS_THAT_FIT)) !== json;
}

/** Why a value that is of its built-in type cannot be sent, if it cannot. */
function brokenRule(shape: Shape, json: unknown, text: string, value: unknown): string | undefined {
  const { root, kind } = scalarOf(shape);
  const lineage = lineageOf(shape);
  const listed = listedJsonOf(shape).values;
  if (listed && !listed.includes(untypedValue(json))) {
    return `is not one of ${someOf(listed.map(String), JSON.stringify)}`;
  }
  const isSpaced = root.textual
    ? value !== text && lineage.some(({ facets }) => facets)
    : kind !== "bytes" && text !== text.trim();
  if (isSpaced) return "has white space that XML would not keep";
  if (!isInLexicalSpace(root.name, root.textual ? value as string : text)) return `must be a valid ${root.name}`;
  if (text === "NaN" && kind === "float" && hasRange(shape)) return "is NaN, which is in no range";
  const isRounded = kind === "decimal" && lineage.some(({ uses }) => uses?.includes(asNumber)) &&
    typeof value === "number" && `${decimalParts(writeText(root, value)!)}` !== `${decimalParts(text)}`;
  if (isRounded) return "has more digits than a number holds";
  try {
    escapeXml(text);
    // A Date does not keep the spelling that a pattern may ask for.
    if (lineage.some(({ uses }) => uses?.includes(asDate))) return link(shape).simple!.check?.(text);
    writeText(shape, value);
    return undefined;
  } catch (error) {
    if (error instanceof EncodeError) return error.message;
    throw error;
  }
}

/** Reads one piece of JSON. What does not fit is passed on, converted as far as it has one meaning. */
export class JsonReader {
  readonly issues: JsonIssue[] = [];
  /** The first keys that the schema lacks, each with those that it has there. */
  readonly unknownKeys: Array<{ path: JsonIssue["path"]; known: string[] }> = [];
  readonly #path: JsonIssue["path"] = [];
  readonly #guard: JsonGuard | undefined;
  #tagBytes = 0;

  constructor(guard?: JsonGuard) {
    this.#guard = guard;
  }

  #note(message: string, ...keys: string[]): void {
    if (!this.#isFull()) this.issues.push({ message, path: [...this.#path, ...keys] });
  }

  #isFull(): boolean {
    return this.isTooLarge || this.issues.length >= (this.#guard?.maxIssues ?? Infinity);
  }

  /** Whether reading has stopped at the guard's `maxTagBytes`. The value is then not whole. */
  get isTooLarge(): boolean {
    return this.#tagBytes > (this.#guard?.maxTagBytes ?? Infinity);
  }

  #countTags({ name }: Field): void {
    this.#tagBytes += 2 * name.length + TAG_PUNCTUATION_BYTES;
  }

  #at(key: string | number, read: () => unknown): unknown {
    if (this.#isFull()) return undefined;
    if (this.#path.length > limitsOf().depth) return this.#note("is nested too deeply");
    this.#path.push(key);
    const value = read();
    this.#path.pop();
    return value;
  }

  #items(json: unknown, read: (item: unknown) => unknown): unknown {
    if (Array.isArray(json)) return json.map((item, i) => this.#at(i, () => read(item)));
    this.#note("must be an array");
    return json;
  }

  /** The first reading that has no issue; `undefined` where each has one. */
  #firstFitting<Option>(options: Option[], read: (option: Option) => unknown): unknown {
    const issues = this.issues.length;
    const unknown = this.unknownKeys.length;
    for (const option of options) {
      const value = read(option);
      this.unknownKeys.length = unknown;
      if (!this.issues.splice(issues).length) return value;
    }
    return undefined;
  }

  /** The value of a field's property. */
  property(field: Field, json: unknown): unknown {
    if (!field.repeated) return this.#occurrence(field, json);
    const { min = 1, max = Infinity } = field;
    const length = Array.isArray(json) ? json.length : 0;
    if (length && length < min) this.#note(`has ${length} items, and needs at least ${min}`);
    if (length > max) this.#note(`has ${length} items, and needs at most ${max}`);
    return this.#items(json, (item) => this.#occurrence(field, item));
  }

  #occurrence(field: Field, json: unknown): unknown {
    const { type, nillable, any, extra } = field;
    this.#countTags(field);
    const struct = isJsonObject(json) ? json : {};
    if (!nillable && (json === null || struct["$value"] === null)) this.#note("must not be null");
    if (extra && this.#guard) this.#note("is not in the schema");
    const namespace = struct["namespace"] ?? "";
    if (any && typeof namespace === "string" && !allows(any, namespace)) {
      this.#note("is in a namespace that is not allowed here");
    }
    return json === null ? json : this.#value(type, json);
  }

  #value(shape: Shape, json: unknown): unknown {
    const kind = jsonKindOf(shape);
    if (kind === "kept") return this.#element(json);
    if (kind === "any") return this.#any(shape, json);
    if (kind === "array") return this.#rows(shape.fields!()[0] as Field, shape.rank ?? 1, json);
    if (kind === "exact") return isJsonObject(json) ? this.#exact(shape, json) : this.#value(shape.base!(), json);
    if (isJsonObject(json) && (kind === "object" || (shape.members && "$type" in json))) {
      return this.#typed(shape, json);
    }
    if (kind === "object") {
      this.#note("must be an object");
      return untypedValue(json);
    }
    if (kind === "scalar") return this.#scalar(shape, json);
    const root = lineageOf(shape).at(-1)!;
    return kind === "list" ? this.#list(shape, root.base!(), json) : this.#union(shape, root.members!(), json);
  }

  #rows(item: Field, rank: number, json: unknown): unknown {
    return this.#items(json, (each) => {
      if (rank > 1) return this.#rows(item, rank - 1, each);
      this.#countTags(item);
      return each === null ? each : this.#value(item.type, each);
    });
  }

  #scalar(shape: Shape, json: unknown): unknown {
    const { root, kind } = scalarOf(shape);
    const text = textOfJson(shape, json);
    const value = text === undefined ? text : readText(shape, text) ?? (root.textual ? text : undefined);
    const problem = value === undefined || !isOfKind(kind, json)
      ? `must be a valid ${root.name}${kind === "bytes" ? ", in base64" : root.form ?? ""}`
      : brokenRule(shape, json, text!, value);
    if (problem) this.#note(problem);
    else if (kind === "decimal" && this.#guard?.isRounded && mayBeRounded(json)) {
      this.#note("has more digits than a number holds; write it as a string");
    }
    return root.textual || value === undefined ? untypedValue(json) : value;
  }

  #list(shape: Shape, item: Shape, json: unknown): unknown {
    const { length } = this.issues;
    const items = this.#items(json, (each) => this.#value(item, each));
    try {
      if (this.issues.length === length && writeText(shape, items) === undefined) this.#note("has a blank in an item");
    } catch (error) {
      this.#note((error as Error).message);
    }
    return items;
  }

  #union(shape: Shape, members: Shape[], json: unknown): unknown {
    // A string stays as it is where any member allows that, so that "007" does not become 7.
    const isRespelled = (member: Shape): boolean =>
      typeof json === "string" && jsonKindOf(member) === "scalar" && jsonOfText(member, json) !== json;
    const ordered = [...members.filter((member) => !isRespelled(member)), ...members.filter(isRespelled)];
    const value = this.#firstFitting(ordered, (member) => this.#value(member, json));
    if (value !== undefined) return value;
    this.#note(`must be a valid ${link(shape).simple!.name}`);
    return (typeof json === "string" ? readText(shape, json) : undefined) ?? untypedValue(json);
  }

  #element(json: unknown, declared = 0): unknown {
    const flaw = elementFlaw(json, declared);
    if (flaw) this.#note(flaw);
    else {
      const { children, prefixes = {}, attributes = {} } = json as XmlElement;
      const refers = (key: string): boolean => /^href$|\/soap-encoding\}ref$/.test(key);
      if (this.#guard?.isEncoded && Object.keys(attributes).some(refers)) this.#note("must not refer to another place");
      const inScope = declared + Object.keys(prefixes).length;
      this.#at(
        "children",
        () => this.#items(children, (child) => typeof child === "string" || this.#element(child, inScope)),
      );
    }
    return json;
  }

  #any(shape: Shape, json: unknown): unknown {
    if (Array.isArray(json)) return this.#items(json, (item) => this.#any(shape, item));
    if (!isJsonObject(json)) return untypedValue(json);
    if (json["$type"] !== undefined) return this.#named(knownTypesOf(shape), json["$type"], json);
    return json["$value"] === null ? json : this.#element(json);
  }

  /** A simple value with what else its element says, as `--lossless` has it. */
  #exact(shape: Shape, json: Struct): unknown {
    const named = knownTypesOf(shape.members!()[0]!).byKey(json["$type"]) ?? shape.base!();
    const isOwn = json["$type"] === undefined || shape.abstract || lineageOf(named).includes(shape.base!());
    if (this.#guard && !isOwn) this.#note("must be the declared type, or one derived from it", "$type");
    return this.#object(objectShapeOf(named), json, true);
  }

  #typed(declared: Shape, json: Struct): unknown {
    const key = json["$type"];
    if (key === undefined && !(declared.abstract && declared.members)) return this.#object(declared, json);
    if (!declared.related) this.#note("is not in the schema", "$type");
    return this.#named(standInsOf(declared), key, json);
  }

  #named(types: TypeIndex, key: unknown, json: Struct): unknown {
    const shape = types.byKey(key);
    if (shape) return this.#object(objectShapeOf(shape), json, !shape.fields);
    const isWorthAGuess = this.issues.length < MAX_SUGGESTIONS;
    const names = isWorthAGuess && `one of ${someOf(types.all.map(({ name }) => name!))}${types.suggestionFor(key)}`;
    this.#note(`must be ${names || "a known type"}`, "$type");
    return json;
  }

  #object(shape: Shape, json: Struct, isBox = false): Struct {
    const properties = propertiesOf(shape);
    const isNil = json["$value"] === null && (isBox || !!shape.uses?.includes(exactObject));
    const struct: Struct = {};
    for (const [key, item] of Object.entries(json)) {
      if (item === undefined) continue;
      if (this.#isFull()) break;
      const fields = properties.get(key);
      const isPassed = key === "$type" || (key === "$value" && isNil) ||
        (key === "$attributes" && this.#takesAttributes(shape, item, isBox));
      if (!fields && !isPassed) this.#unknownKey(key, [...properties.keys()]);
      put(
        struct,
        key,
        fields && !isPassed ? this.#at(key, () => this.#anyOf(shape, fields, item)) : untypedValue(item),
      );
    }
    if (!isNil) this.#checkKeys(shape, struct);
    return struct;
  }

  #takesAttributes({ anyAttribute, extraAttributes }: Shape, json: unknown, isBox: boolean): boolean {
    if (!isTextTable(json)) return false;
    if (!this.#guard) return isBox || !!anyAttribute || !!extraAttributes;
    return !!anyAttribute &&
      !Object.keys(json).some((key) => isDirective(key) || (this.#guard!.isEncoded && key === "href"));
  }

  #anyOf({ model }: Shape, fields: Field[], json: unknown): unknown {
    const first = fields[0]!;
    if (model && first.group) {
      return this.#items(json, (item) => typeof item === "string" ? item : this.#occurrence(first, item));
    }
    // All of them have one type, and differ only in how they occur.
    const length = Array.isArray(json) ? json.length : undefined;
    const [fitting] = preferring(fields, [
      ({ repeated }) => !!repeated === (length !== undefined),
      ({ min = 0, max = Infinity }) => !length || (length >= min && length <= max),
      ({ nillable }) => !!nillable,
    ]);
    return this.property(fitting!, json);
  }

  #unknownKey(key: string, known: string[]): void {
    const isWorthAGuess = this.unknownKeys.length < MAX_SUGGESTIONS && key.length < LONGEST_GUESSED;
    if (isWorthAGuess) this.unknownKeys.push({ path: [...this.#path, key], known });
    const guess = isWorthAGuess ? closest(key, known) : undefined;
    this.#note(`is not in the schema${guess ? `; did you mean "${guess}"?` : ""}`, key);
  }

  #checkKeys(shape: Shape, struct: Struct): void {
    const properties = propertiesOf(shape);
    // An empty array picks no branch of a choice.
    const isGiven = (key: string): boolean =>
      !properties.get(key)?.[0]?.repeated || (struct[key] as [] | null)?.length !== 0;
    const { missing, problems } = fit(shape.fields!(), new Set(Object.keys(struct).filter(isGiven)));
    const absent = requiredKeysOf(shape).filter((key) => !Object.hasOwn(struct, key));
    for (const key of new Set([...absent, ...missing.map(({ name }) => name)])) {
      this.#note(Object.hasOwn(struct, key) ? "must not be empty" : "is required", key);
    }
    for (const [message, key] of problems) this.#note(message, ...key ? [key] : []);
  }
}
