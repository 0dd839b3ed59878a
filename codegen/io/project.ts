// What the project around an output folder asks of the files in it.
import { dirname, join, resolve } from "node:path";
import type { TsConfigJsonResolved } from "get-tsconfig";
import type { GenerateOptions } from "../options.ts";
import type { Tool } from "../print/file.ts";
import { FILE_NAMES, isGenerated } from "../print/stamp.ts";
import { displayPath, textAt } from "./files.ts";
import { toolsAround } from "./tools.ts";

type ImportExtension = NonNullable<GenerateOptions["importExtension"]>;

/** A dependency or a script in package.json by which a project can run TypeScript. */
const RUNS_TYPESCRIPT = /"(typescript|tsx|ts-node|vite|wrangler|bun|deno)[" ]/;

/** How to write a folder, and what to tell the user of that. */
export interface ProjectFit {
  importExtension: ImportExtension;
  commonJs: boolean;
  cjsTwins: boolean;
  tools: Tool[];
  notes: string[];
}

/** The nearest file of one of these names, in a folder or above it. In one folder, the first name wins. */
function nearest(folder: string, names: string[], mayRead: (path: string) => boolean): string | undefined {
  const found = names.map((name) => join(folder, name)).find((path) => mayRead(path) && textAt(path) !== undefined);
  return found ?? (dirname(folder) === folder ? undefined : nearest(dirname(folder), names, mayRead));
}

function packageTypeAt(path: string | undefined): unknown {
  try {
    return path && JSON.parse(textAt(path)!.trimStart()).type;
  } catch {
    return undefined;
  }
}

/** The options that compile `file`: those of the first project that the config refers to and that has it, else its own. */
async function compilerOptionsFor(file: string, path: string): Promise<TsConfigJsonResolved["compilerOptions"]> {
  const { createFilesMatcher, parseTsconfig } = await import("get-tsconfig");
  const own = parseTsconfig(path);
  for (const reference of own.references ?? []) {
    const target = resolve(dirname(path), reference.path);
    const referred = target.endsWith(".json") ? target : join(target, "tsconfig.json");
    if (!textAt(referred)) continue;
    const config = createFilesMatcher({ path: referred, config: parseTsconfig(referred) })(file);
    if (config) return config.compilerOptions;
  }
  return own.compilerOptions;
}

function extensionFor(options: TsConfigJsonResolved["compilerOptions"] = {}, isModule: boolean): ImportExtension {
  if (options.allowImportingTsExtensions) return "ts";
  const module = options.module?.toLowerCase() ?? "";
  // Node needs the extension in an ES module. Elsewhere it is only in the way: Jest and webpack look for that very file.
  const followsNode = module.startsWith("node");
  const isForNode = followsNode || !options.noEmit && module !== "commonjs" && module !== "preserve";
  return isModule && isForNode ? "js" : "none";
}

/** The extension that a generated folder already has in its imports. */
function existingExtension(out: string): ImportExtension | undefined {
  const text = textAt(join(out, "mod.ts")) ?? "";
  const match = isGenerated("mod.ts", text) ? /from ["']\.\/tables(?:\.(ts|js))?["']/.exec(text) : null;
  return match ? match[1] as ImportExtension | undefined ?? "none" : undefined;
}

/** A file of the user's that has the name of a CommonJS twin. Users made those themselves while wsdl2ts wrote none. */
function usersTwinIn(out: string): string | undefined {
  return FILE_NAMES.filter((name) => /\.c[jt]s$/.test(name)).find((name) => {
    const text = textAt(join(out, name));
    return text !== undefined && !isGenerated(name, text);
  });
}

/** Looks around a job's folder. `mayRead` tells the paths that can be read without asking the user. */
export async function fitProject(
  job: GenerateOptions & { out: string },
  mayRead: (path: string) => boolean,
): Promise<ProjectFit> {
  const out = resolve(job.out);
  const manifest = nearest(out, ["package.json"], mayRead);
  const packageType = packageTypeAt(manifest);
  const known = job.importExtension ?? existingExtension(out);
  const fit: ProjectFit = {
    importExtension: known ?? "ts",
    commonJs: false,
    cjsTwins: false,
    tools: toolsAround(out, mayRead),
    notes: [],
  };

  const config = known ? undefined : nearest(out, ["deno.json", "deno.jsonc", "tsconfig.json"], mayRead);
  if (config?.endsWith("tsconfig.json")) {
    // A config that cannot be read, as when its base is not installed yet, is taken as an empty one.
    const options = await compilerOptionsFor(join(out, "mod.ts"), config).catch(({ message }) => {
      fit.notes.push(`${displayPath(config)} cannot be read (${message})`);
      return {};
    });
    fit.importExtension = extensionFor(options, packageType === "module");
  }
  if (config) fit.notes.push(`Chose --import-extension ${fit.importExtension}, going by ${displayPath(config)}`);

  const isPlainJavaScript = !known && !config && manifest !== undefined && !RUNS_TYPESCRIPT.test(textAt(manifest)!);
  if (isPlainJavaScript && !job.bundle) {
    fit.notes.push("The files are TypeScript, and this project has no tsconfig.json; for JavaScript, add --bundle");
  }

  if (job.bundle && packageType === "commonjs") {
    const existing = textAt(join(out, "bundle.js"));
    fit.commonJs = !existing || /\bmodule\.exports\b/.test(existing);
    if (!existing) fit.notes.push('Chose CommonJS for bundle.js, going by "type" in package.json');
    if (!fit.commonJs) fit.notes.push("bundle.js stays an ES module; delete it to get CommonJS, as package.json has");
  }
  // Such a package is CommonJS to Node, but its bundle.js has always been an ES module.
  if (job.bundle && manifest !== undefined && packageType === undefined) {
    const usersOwn = usersTwinIn(out);
    fit.cjsTwins = !usersOwn;
    if (usersOwn) fit.notes.push(`${usersOwn} is your own, so no .cjs bundle is written; delete it to get one`);
  }
  return fit;
}
