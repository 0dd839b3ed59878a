// The frame of a generated file: whose it is, what it is from, and that a project's own tools should leave it alone.
import { sourceName } from "../source_name.ts";
import { stampOf } from "./stamp.ts";
import { quote } from "./syntax.ts";

/**
 * ESLint's directive also serves oxlint. It would be reported as unused in a file that breaks no rule, and `--fix` would
 * remove it, so the line after it turns on one that every file breaks.
 */
const IGNORED = `/* eslint-disable */
/* eslint max-lines: ["error", 3] */
// biome-ignore-all lint: generated
// biome-ignore-all assist: generated
// biome-ignore-all format: generated
// deno-lint-ignore-file
// deno-fmt-ignore-file
`;

/** The start of a top-level statement. Nothing else in generated code starts a line with a letter. */
const STATEMENT_START = /^(?=[a-z])/gm;

/** What a folder was generated from, in words. */
export function originOf(location: string, isWsdl: boolean): string {
  return `the ${isWsdl ? "WSDL" : "schema"} ${quote(sourceName(location, isWsdl))}`;
}

/** The first lines of a file. */
export function headerOf(name: string, origin: string): string {
  return `${stampOf(name)}// From ${origin}.\n${IGNORED}`;
}

/**
 * A file of TypeScript, with a blank line between its parts; with none, an empty module. Prettier has no directive for a
 * whole file.
 */
export function fileOf(name: string, origin: string, parts: string[], pragma = ""): string {
  const body = parts.map((part) => part.trimEnd().replace(/^\n+/, "")).filter(Boolean).join("\n\n") || "export {};";
  return `${headerOf(name, origin)}${pragma}\n${body.replace(STATEMENT_START, "// prettier-ignore\n")}\n`;
}
