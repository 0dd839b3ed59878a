// Splits the runtime's source into its top-level declarations. `deno fmt` starts each of those at the left margin and
// indents all else, so no parser is needed. A test compares the result with that of TypeScript's parser.
import { SOURCES } from "./gen/sources.ts";

/** One top-level declaration of the runtime. */
export interface Declaration {
  /** The path of its file in runtime/. */
  module: string;
  name: string;
  /** Its source with the comments before it, and without `export`. */
  text: string;
  /** The names that its file declares or imports. */
  scope: Set<string>;
}

const LINK = /^(?:import|export) (?:type )?(?:\{([^}]*)\}|\*) from "(.*)";\n/gm;
const TYPES_ONLY = /^(?:import|export) type /;
const DECLARATION = /^(?:export )?(?:async |abstract )?(?:function\*?|class|const|let|interface|type) ([\w$]+)/gm;
const COMMENT_LINE = /^ *(?:\/\/.*|\/\*\*(?:.*\*\/|(?:(?!\*\/).)*)| \*(?:[ /].*)?)?$/;
/** A word that is not a property after a dot, and does not start a string. */
const IDENTIFIER = /(?<![\w$#"]|[^.]\.)[A-Za-z_$][\w$]*/g;
/** These are also names of built-in simple types. Before a file has declared such a one, the word is TypeScript's. */
const TYPE_KEYWORDS = ["string", "boolean"];

/** Found by trial: with these first, code that is alike stands together, which saves a gzipped client some hundred bytes. */
const FIRST_MODULES = [
  "xml/start_tag.ts",
  "types/primitives.ts",
  "codec/references.ts",
  "codec/link.ts",
  "xml/reader.ts",
  "http/request.ts",
  "client.ts",
  "mod.ts",
];

/** Splits text into its code and the comments and blank lines that follow the code. */
function splitOffComments(text: string): [code: string, comments: string] {
  const lines = text.split("\n");
  const end = lines.findLastIndex((line) => !COMMENT_LINE.test(line)) + 1;
  return [lines.slice(0, end).join("\n"), lines.slice(end).join("\n")];
}

function declarationsOf(module: string, source: string): Declaration[] {
  const links = [...source.matchAll(LINK)];
  const starts = [...source.matchAll(DECLARATION)];
  const imported = links.flatMap((link) => link[1]?.match(/[\w$]+(?=,|\s*$)/g) ?? []);
  const names = starts.map((start) => start[1]!);

  let [, comments] = splitOffComments(source.slice(0, starts[0]?.index));
  comments = comments.replace(/.*deno-lint-ignore-file.*\n/, "");
  return starts.map((start, i) => {
    const [code, nextComments] = splitOffComments(source.slice(start.index, starts[i + 1]?.index).replace(LINK, ""));
    const text = comments + code.replace(/^export /, "");
    comments = nextComments;
    const later = names.slice(i).filter((name) => !TYPE_KEYWORDS.includes(name));
    return { module, name: names[i]!, text, scope: new Set([...imported, ...names.slice(0, i), ...later]) };
  });
}

/** Every declaration of these modules, in an order in which they can run: a module follows those whose values it imports. */
export function splitModules(sources: Record<string, string>): Declaration[] {
  const declarations: Declaration[] = [];
  const visited = new Set<string>();
  const visit = (module: string): void => {
    if (visited.has(module)) return;
    visited.add(module);
    // git may check the files out with Windows' line ends.
    const source = sources[module]!.replaceAll("\r\n", "\n");
    for (const link of source.matchAll(LINK)) {
      if (!TYPES_ONLY.test(link[0])) visit(new URL(link[2]!, `file:///${module}`).pathname.slice(1));
    }
    declarations.push(...declarationsOf(module, source));
  };
  for (const module of [...FIRST_MODULES.filter((first) => first in sources), ...Object.keys(sources)]) visit(module);
  return declarations;
}

let ownDeclarations: Declaration[] | undefined;

/** The declarations of this package's runtime. */
export function runtimeDeclarations(): Declaration[] {
  ownDeclarations ??= splitModules(SOURCES);
  return ownDeclarations;
}

/** The top-level names that a declaration uses. A word in a string may count too, which only adds unused code. */
export function namesUsedBy({ text, scope }: Declaration): string[] {
  const code = text.split("\n").filter((line) => !COMMENT_LINE.test(line)).join("\n");
  return [...new Set(code.match(IDENTIFIER))].filter((word) => scope.has(word));
}
