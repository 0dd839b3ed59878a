import { withoutSecrets } from "./source_name.ts";

/** Something that the generator has to say about its input. */
export interface Diagnostic {
  /** An error stops generation. */
  severity: "error" | "warning" | "note";
  /** What is wrong, and what to do. */
  message: string;
  /** The path or URL of the document. */
  file: string;
  /** The line, from 1. */
  line: number;
  /** The column, from 1. */
  column: number;
}

/** A place in a document. */
export type Position = Pick<Diagnostic, "file" | "line" | "column">;

/** The start of a document, for what concerns all of it. */
export function startOf(file: string): Position {
  return { file: withoutSecrets(file), line: 1, column: 1 };
}

/** Text from a document, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** A diagnostic as one line: `file:line:column: what, and what to do`. */
export function formatDiagnostic({ severity, message, file, line, column }: Diagnostic): string {
  return printable(`${file}:${line}:${column}: ${severity === "error" ? "" : `${severity}: `}${message}`);
}

/** A WSDL, a config or an output folder cannot be used. */
export class WsdlError extends Error {
  /** The class's name. */
  override name = "WsdlError";
  /** What is wrong, and where. */
  readonly diagnostic: Diagnostic;

  /** Makes the error. */
  constructor(message: string, position: Pick<Diagnostic, "file" | "line" | "column">) {
    const diagnostic: Diagnostic = { severity: "error", message, ...position };
    super(formatDiagnostic(diagnostic));
    this.diagnostic = diagnostic;
  }
}

/** For `failOnWarnings`: throws `WsdlError` if any of the diagnostics is a warning. */
export function refuseWarnings(diagnostics: Diagnostic[], wsdl: string): void {
  const warnings = diagnostics.filter(({ severity }) => severity === "warning");
  if (!warnings.length) return;
  // A caller that only sees the error must still learn the cause.
  const { file, line, column, message } = warnings[0]!;
  throw new WsdlError(`--fail-on-warnings stops at ${file}:${line}:${column}, where ${message}`, startOf(wsdl));
}

/** The command line is wrong; the exit status is 2. */
export class UsageError extends Error {}

/** The line and column of an offset. `lines` holds the offset at which each line starts. */
export function positionAt(file: string, lines: number[], offset: number): Position {
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (lines[middle]! <= offset) low = middle;
    else high = middle - 1;
  }
  return { file, line: low + 1, column: offset - lines[low]! + 1 };
}

/** The offset at which each line starts. */
export function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
}
