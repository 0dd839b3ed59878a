// Tells changes by their causes. One edit to a type shows in each operation that reaches the type, and gets one line.
import { addTo } from "../../runtime/objects.ts";

/** The edit to a type from which a change follows. */
export interface ChangeCause {
  /** The type's name in types.ts. */
  type: string;
  /** What changed in the type, such as ``gains required `sku` ``. */
  message: string;
}

/** One difference between two versions of a service. */
export interface Change {
  /** The operation, `port NAME`, `element NAME` or `type NAME`. */
  subject: string;
  /** What changed, such as ``input gains required `sku` ``. */
  message: string;
  /** A client generated from the old version may stop working. */
  breaking: boolean;
  /** Set where the change follows from an edit to a type. All the changes from one edit have equal causes. */
  cause?: ChangeCause;
}

/** One line for a person to read. */
export interface ChangeLine {
  text: string;
  breaking: boolean;
  /** Where the change lies, or what it reaches. */
  detail?: string;
}

/** So many of the operations that an edit reaches are named. */
const MAX_NAMED = 3;
/** Changes in one operation get a line each up to this many, which are its input and its output. */
const MAX_SEPARATE = 2;

function reachOf(noun: string, names: string[]): string[] {
  if (!names.length) return [];
  const rest = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : "";
  return [`${names.length} ${noun}${names.length === 1 ? "" : "s"}: ${names.slice(0, MAX_NAMED).join(", ")}${rest}`];
}

/** The lines for changes that have one cause, or for a lone change without a cause. */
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
  return [{
    text: `type ${cause.type}: ${cause.message}`,
    breaking: breakingFirst[0]!.breaking,
    detail: `in ${[...reachOf("operation", operations), ...reachOf("element", elements)].join("; and ")}`,
  }];
}

/** Changes as lines, with one line for an edit that shows in many places. */
export function describeChanges(changes: Change[]): ChangeLine[] {
  const byCause = new Map<string | Change, Change[]>();
  for (const change of changes) addTo(byCause, change.cause ? JSON.stringify(change.cause) : change, change);
  return [...byCause.values()].flatMap(linesOf);
}
