// Tells changes by their causes. One edit to a type shows in each operation that reaches the type, and gets one line.
import { addTo } from "../../runtime/objects.ts";

/** One difference between two versions of a service. */
export interface Change {
  /** The operation, `port NAME`, `element NAME` or `type NAME`. */
  subject: string;
  /** What changed, such as ``input gains required `sku` ``. */
  message: string;
  /** A client generated from the old version may stop working. */
  breaking: boolean;
  /** Set where the change follows from an edit to a type. All the changes from one edit have equal causes. */
  cause?: {
    /** The type's name in types.ts. */
    type: string;
    /** What changed in the type, such as ``gains required `sku` ``. */
    message: string;
  };
}

/** One line for a person to read. */
export interface ChangeLine {
  text: string;
  breaking: boolean;
  /** Where the change lies, or what it reaches. */
  detail?: string;
}

/** So many of the types and of the operations that an edit reaches are named. */
const MAX_NAMED = 3;
/** Changes in one operation get a line each up to this many, which are its input and its output. */
const MAX_SEPARATE = 2;

function someNamed(names: string[]): string {
  const rest = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  return names.slice(0, MAX_NAMED).join(", ") + rest;
}

function reachOf(noun: string, names: string[]): string[] {
  return names.length ? [`${names.length} ${noun}${names.length === 1 ? "" : "s"}: ${someNamed(names)}`] : [];
}

function causingTypesOf(changes: Change[]): string[] {
  return [...new Set(changes.flatMap(({ cause }) => cause?.type ?? []))];
}

/** The lines for changes that come from one edit, or for a lone change without a cause. */
function linesOf(changes: Change[]): ChangeLine[] {
  const { cause } = changes[0]!;
  const breakingFirst = [...changes].sort((a, b) => Number(b.breaking) - Number(a.breaking));
  const subjects = [...new Set(breakingFirst.map(({ subject }) => subject))];
  if (!cause || (subjects.length === 1 && changes.length <= MAX_SEPARATE)) {
    const namesType = cause !== undefined && subjects[0] !== `element ${cause.type}`;
    return changes.map(({ subject, message, breaking }) => ({
      text: `${subject}: ${message}`,
      breaking,
      ...namesType && { detail: `in type ${cause.type}` },
    }));
  }
  const operations = subjects.filter((subject) => !subject.startsWith("element "));
  const elements = subjects.flatMap((subject) => /^element (.*)/s.exec(subject)?.[1] ?? []);
  const types = causingTypesOf(changes);
  return [{
    text: `${types.length > 1 ? "types" : "type"} ${someNamed(types)}: ${cause.message}`,
    breaking: breakingFirst[0]!.breaking,
    detail: `in ${[...reachOf("operation", operations), ...reachOf("element", elements)].join("; and ")}`,
  }];
}

/**
 * Splits changes whose causes have one message by the edit that they come from. Where many types change alike, the edit
 * was most likely to a group of elements or attributes that they share.
 */
function splitByEdit(changes: Change[]): Change[][] {
  const types = causingTypesOf(changes);
  if (!types.length || types.length > MAX_NAMED) return [changes];
  return types.map((type) => changes.filter(({ cause }) => cause!.type === type));
}

/** Changes as lines, with one line for an edit that shows in many places. */
export function describeChanges(changes: Change[]): ChangeLine[] {
  const alike = new Map<string | Change, Change[]>();
  for (const change of changes) addTo(alike, change.cause?.message ?? change, change);
  return [...alike.values()].flatMap(splitByEdit).flatMap(linesOf);
}
