// All that the commands print. Colour and progress are for a terminal only.
import process from "node:process";
import { Masker, withoutControls } from "../../runtime/plugins/mask.ts";
import { type Diagnostic, formatDiagnostic, printable, UsageError, WsdlError } from "../diagnostics.ts";
import type { ChangeLine } from "../explore/causes.ts";
import { plainJson } from "../../runtime/json/scalars.ts";
import type { Observer } from "../io/reader.ts";
import { withoutSecretsIn } from "../source_name.ts";
import { denoOf, isAllowed } from "../io/permissions.ts";

export { UsageError };

const COLOURS = { red: 31, green: 32, yellow: 33, dim: 2, bold: 1 };
const ERASE_LINE = "\r\x1b[K";
/** An element of only text, a tag, or text. */
const XML_PIECE = /<[^/?][^>]*>[^<]*<\/[^>]*>|<[^>]*>|[^<]+/g;
const LONE_START_TAG = /^<[^/?][^<]*(?<!\/)>$/;

let progressShown = false;

/** Whether a stream may get escape sequences. Deno tells of NO_COLOR without the permission to read variables. */
function isFancy(stream: { isTTY?: boolean }): boolean {
  if (!stream.isTTY || (denoOf()?.noColor ?? process.env["NO_COLOR"])) return false;
  return !isAllowed({ name: "env", variable: "TERM" }) || process.env["TERM"] !== "dumb";
}

/** Text in a colour, where the stream is a terminal. */
export function paint(
  colour: keyof typeof COLOURS,
  text: string,
  stream: { isTTY?: boolean } = process.stdout,
): string {
  return isFancy(stream) ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Shows what is being waited for, until the next output. */
function showProgress(text: string): void {
  if (!isFancy(process.stderr)) return;
  process.stderr.write(ERASE_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
  progressShown = true;
}

function clearProgress(): void {
  if (progressShown) process.stderr.write(ERASE_LINE);
  progressShown = false;
}

/** Shows each download as progress. */
export const showDownloads: Observer = { download: (url) => showProgress(`Fetching ${url}`) };

/** Text with no control characters but tabs, line ends and colours. The escape keeps JSON valid and its meaning whole. */
function harmless(text: string, stream: { isTTY?: boolean }): string {
  return text.replace(/(?![\t\n]|\r\n)\p{Cc}(\[\d\d?m)?/gu, (found, colour = "") => {
    if (colour && found[0] === "\x1b" && isFancy(stream)) return found;
    return `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}${colour}`;
  });
}

/** A URL, or text that may hold one, without its user and its secret parameters. */
export function masked(text: string): string {
  return printable(new Masker([]).text(text));
}

/** A number with its noun, such as "2 ports". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Prints a line to standard output. */
export function out(line: string): void {
  clearProgress();
  console.log("%s", harmless(line, process.stdout));
}

/** Prints a line to standard error. */
export function err(line: string): void {
  clearProgress();
  console.error("%s", harmless(line, process.stderr));
}

/** Prints a value as JSON. */
export function printJson(value: unknown): void {
  out(JSON.stringify(plainJson(value ?? null), null, 2));
}

/** Prints a failure. */
export function fail(message: string): void {
  err(paint("red", message, process.stderr));
}

/** Prints diagnostics. */
export function report(diagnostics: Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    const colour = ({ error: "red", warning: "yellow", note: "dim" } as const)[diagnostic.severity];
    err(paint(colour, formatDiagnostic(diagnostic), process.stderr));
  }
}

/** A failure as one message, with no stack trace. */
export function describeFailure(error: unknown): string {
  if (error instanceof WsdlError) return error.message;
  const { message, cause } = error instanceof Error ? error : new Error(String(error));
  const detail = cause instanceof Error && !message.includes(cause.message) ? ` (${cause.message})` : "";
  return `wsdl2ts: ${printable(withoutSecretsIn(message + detail))}`;
}

/** A change as one line. */
export function formatChange({ text, breaking, detail }: ChangeLine): string {
  return masked(text) + (breaking ? paint("red", " (breaking)") : "") + (detail ? printable(`, ${detail}`) : "");
}

/** XML that this package wrote, with each element of element-only content on a line of its own. */
export function indentXml(xml: string): string {
  const pieces = withoutControls(xml).match(XML_PIECE) ?? [];
  let depth = 0;
  return pieces.map((piece, i) => {
    if (piece.startsWith("</")) depth--;
    // Beside text, white space would be content.
    const line = !i || piece[0] !== "<" || pieces[i - 1]![0] !== "<" ? piece : `\n${"  ".repeat(depth)}${piece}`;
    if (LONE_START_TAG.test(piece)) depth++;
    return line;
  }).join("");
}

function unlessClosedPipe(error: Error & { code?: string }): void {
  if (error.code !== "EPIPE" && error.name !== "BrokenPipe") throw error;
}

/** Lets the command end as it would have where its reader has left, as `head` does. */
export function ignoreClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.off("error", unlessClosedPipe).on("error", unlessClosedPipe);
  }
}
