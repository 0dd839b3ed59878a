// Which linters and formatters the project around a folder has.
import { dirname, join, resolve, sep } from "node:path";
import type { Tool } from "../print/file.ts";
import { namesIn, textAt } from "./files.ts";
import { isAllowed } from "./permissions.ts";

/** Whether a path can be read without asking the user. */
export function mayRead(path: string): boolean {
  return isAllowed({ name: "read", path });
}

/** How each shows: in the name of its config, or among the keys and scripts of package.json. */
const SIGNS: Record<Tool, [file: RegExp, mention: RegExp]> = {
  eslint: [/^(eslint\.config\.|\.eslintrc)/, /"(eslint|eslintConfig)\b/],
  oxlint: [/^(oxlint\.config\.|\.oxlintrc)/, /"oxlint\b/],
  biome: [/^\.?biome\.jsonc?$/, /"@biomejs\/biome"/],
  prettier: [/^(prettier\.config\.|\.prettierrc)/, /"prettier\b/],
  deno: [/^deno\.(jsonc?|lock)$/, /"deno (fmt|lint)\b/],
};

/** A folder and those above it, as far as the root of its repository. */
function foldersUpFrom(folder: string, mayRead: (path: string) => boolean): string[] {
  const own = mayRead(folder) ? [folder] : [];
  const isTop = dirname(folder) === folder || own.length && namesIn(folder).includes(".git");
  return isTop ? own : [...own, ...foldersUpFrom(dirname(folder), mayRead)];
}

/** Whether a folder's .prettierignore names `out`, or a folder above that, by its plain path. */
function prettierIgnores(folder: string, out: string): boolean {
  const lines = textAt(join(folder, ".prettierignore"))?.match(/^[^#!\s].*/gm) ?? [];
  return lines.some((line) => (out + sep).startsWith(resolve(folder, line.trim().replace(/^\/|\/\*\*$/g, "")) + sep));
}

/** The tools that would look at the files in `out`. Outside any npm project, that may be Deno's, which need no config. */
export function toolsAround(out: string, mayRead: (path: string) => boolean): Tool[] {
  const folders = foldersUpFrom(out, mayRead);
  const names = folders.flatMap(namesIn);
  const manifests = folders.map((folder) => textAt(join(folder, "package.json")) ?? "").join("");
  return (Object.keys(SIGNS) as Tool[]).filter((tool) => {
    if (tool === "deno" && !manifests) return true;
    if (tool === "prettier" && folders.some((folder) => prettierIgnores(folder, out))) return false;
    const [file, mention] = SIGNS[tool];
    return names.some((name) => file.test(name)) || mention.test(manifests);
  });
}
