// Globs for a WSDL or a schema: `*`, `?`, `[a-z]` and `{a,b}` within a name, and `**` for any depth of folders.
import { readdirSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { isUrl } from "../source_name.ts";
import { displayPath, namesIn, statusOf } from "./files.ts";

const WILDCARD = /[*?]|\[.+\]|\{.*,.*\}/;
/** One piece of a name's pattern: stars, a set of characters, alternatives, or any other character. */
const PIECE = /\*+|\[[^\]]+\]|\{[^{}]*,[^{}]*\}|[^]/gu;

/** Whether a location is a glob. A URL, or a path that exists, never is. */
export function isGlob(location: string): boolean {
  return !isUrl(location) && !location.startsWith("file:") && WILDCARD.test(location) && !statusOf(location);
}

function expressionFor(pattern: string): string {
  return pattern.replace(PIECE, (piece) => {
    if (piece[0] === "*") return ".*";
    if (piece === "?") return ".";
    if (piece.length === 1) return piece.replace(/[$()+.[\\\]^{|}]/, "\\$&");
    const inner = piece.slice(1, -1);
    if (piece[0] === "[") return `[${inner.replaceAll("\\", "\\\\").replace(/^!/, "^")}]`;
    return piece[0] === "{" ? `(?:${inner.split(",").map(expressionFor).join("|")})` : piece;
  });
}

/** The entries of a folder that match one step of a glob. As in a shell, a hidden entry must be asked for by its dot. */
function entriesMatching(folder: string, step: string): string[] {
  // The project's own folder may have a name such as `[id]`.
  if (!WILDCARD.test(step) || statusOf(join(folder, step))) return [join(folder, step)];
  let expression: RegExp;
  try {
    expression = RegExp(`^${expressionFor(step)}$`, "su");
  } catch {
    // A range such as [z-a] holds no character.
    return [];
  }
  const names = namesIn(folder).filter((name) => step[0] === "." || name[0] !== ".");
  return names.filter((name) => expression.test(name)).map((name) => join(folder, name));
}

/** A folder and all below it, except links, hidden folders and node_modules. */
function foldersFrom(folder: string): string[] {
  if (!statusOf(folder)?.isDirectory()) return [];
  const inner = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name[0] !== "." && entry.name !== "node_modules");
  return [folder, ...inner.flatMap(({ name }) => foldersFrom(join(folder, name)))];
}

/** The files that a glob matches, sorted. A location that is no glob, or that matches nothing, stands for itself. */
export function expandGlob(location: string): string[] {
  if (!isGlob(location)) return [location];
  const pattern = resolve(location);
  let base = dirname(pattern);
  while (WILDCARD.test(base) && !statusOf(base)) base = dirname(base);

  let paths = [base];
  const steps = pattern.slice(base.length).split(sep).filter(Boolean);
  if (steps.at(-1) === "**") steps.push("*");
  for (const step of steps) {
    const found = paths.flatMap((path) => step === "**" ? foldersFrom(path) : entriesMatching(path, step));
    paths = [...new Set(found)];
  }
  const files = paths.filter((path) => statusOf(path)?.isFile());
  return files.length ? files.sort().map(displayPath) : [location];
}
