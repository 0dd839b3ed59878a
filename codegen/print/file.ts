// The frame of a generated file: whose it is, what it is from, and that a project's own tools should leave it alone.
import { sourceName } from "../source_name.ts";
import { stampOf } from "./stamp.ts";
import { quote } from "./syntax.ts";

/** A linter or formatter that a project may have. oxlint reads ESLint's directive. */
export type Tool = "eslint" | "oxlint" | "biome" | "prettier" | "deno";

const ALL_TOOLS: Tool[] = ["eslint", "oxlint", "biome", "prettier", "deno"];

/** What all files of a folder start with. */
export interface FileFrame {
  /** The line that says what they are generated from. */
  origin: string;
  /** Default: Deno's, which need no config. */
  tools?: Tool[] | undefined;
}

/** The start of a top-level statement. Nothing else in generated code starts a line with a letter. */
const STATEMENT_START = /^(?=[a-z])/gm;
const PRETTIER_DIRECTIVE = "// prettier-ignore";

function directivesFor(tools: Tool[]): string[] {
  return [
    ...tools.includes("eslint") || tools.includes("oxlint") ? ["/* eslint-disable */"] : [],
    // ESLint reports that directive as unused in a file that breaks no rule, so this turns on one that all files break.
    ...tools.includes("eslint") ? ['/* eslint max-lines: ["error", 3] */'] : [],
    ...tools.includes("biome")
      ? ["lint", "assist", "format"].map((job) => `// biome-ignore-all ${job}: generated`)
      : [],
    ...tools.includes("deno") ? ["// deno-lint-ignore-file", "// deno-fmt-ignore-file"] : [],
  ];
}

/** What a folder was generated from, in words. */
export function originOf(location: string, isWsdl: boolean): string {
  return `From the ${isWsdl ? "WSDL" : "schema"} ${quote(sourceName(location, isWsdl))}.`;
}

/** The first lines of a file. */
export function headerOf(name: string, { origin, tools = ["deno"] }: FileFrame): string {
  return `${stampOf(name)}${[`// ${origin}`, ...directivesFor(tools)].join("\n")}\n`;
}

/** Prettier has no directive for a whole file, so each statement gets its own. */
function hiddenFromPrettier(code: string): string {
  return code.replace(STATEMENT_START, `${PRETTIER_DIRECTIVE}\n`);
}

/** A generated file with the directives of further tools, where it lacks them. Other text is returned as it is. */
export function withDirectives(name: string, text: string, tools: Tool[]): string {
  if (!text.startsWith(stampOf(name))) return text;
  const [stamp, origin, ...rest] = text.split("\n");
  const known = directivesFor(ALL_TOOLS);
  const end = rest.findIndex((line) => !known.includes(line));
  const wanted = [...rest.slice(0, end), ...directivesFor(tools)];
  const header = [stamp, origin, ...known.filter((directive) => wanted.includes(directive))];
  const body = rest.slice(end).join("\n");
  const needsPrettier = tools.includes("prettier") && name.endsWith("ts") &&
    !body.includes(`\n${PRETTIER_DIRECTIVE}\n`);
  return [...header, needsPrettier ? hiddenFromPrettier(body) : body].join("\n");
}

/** A file of TypeScript, with a blank line between its parts; with none, an empty module. */
export function fileOf(name: string, frame: FileFrame, parts: string[], pragma = ""): string {
  const body = parts.map((part) => part.trimEnd().replace(/^\n+/, "")).filter(Boolean).join("\n\n") || "export {};";
  const guarded = frame.tools?.includes("prettier") ? hiddenFromPrettier(body) : body;
  return `${headerOf(name, frame)}${pragma}\n${guarded}\n`;
}
