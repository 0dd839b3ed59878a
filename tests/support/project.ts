// Uses the product as its users do: generates into a folder, imports the result, runs the command.
import assert from "node:assert/strict";
import { cpSync, existsSync, globSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { format } from "node:util";
import { generate, writeOutput } from "../../mod.ts";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const REFERENCE = join(ROOT, "fixtures/user_guide.wsdl");
export const PEERS = join(ROOT, "tests/peers");

const scratch = mkdtempSync(join(tmpdir(), "wsdl2ts-"));
addEventListener("unload", () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder that holds these files. */
export function folderOf(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(scratch, "t"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Generates from a WSDL's text, or from files among which is service.wsdl. */
export function generateFrom(source: string | Record<string, string | Uint8Array>, options = {}) {
  const folder = folderOf(typeof source === "string" ? { "service.wsdl": source } : source);
  return generate({ wsdl: join(folder, "service.wsdl"), offline: true, ...options });
}

/** The options for a folder as users get it: formatted, and with its own copy of the runtime. */
export const AS_SHIPPED = { runtime: undefined, format: true };

/** The options for a folder that imports the runtime's source, which is quicker and counts towards coverage. */
const ON_SOURCE = { runtime: pathToFileURL(join(ROOT, "runtime/mod.ts")).href, format: false };

/** The test files that look at generated text or hand a folder to another tool, so that all their folders are as shipped. */
const TESTS_OF_SHIPPED_FOLDERS = [
  "tests/interop/",
  "tests/codegen/print/",
  "tests/docs_test.ts",
];

function defaultsFor(options) {
  const isAboutFolders = TESTS_OF_SHIPPED_FOLDERS.some((path) => Deno.mainModule.includes(path));
  return isAboutFolders || options.bundle ? AS_SHIPPED : ON_SOURCE;
}

/** Generates and imports a client's module. It runs the runtime's source, unless it has `bundle` or `AS_SHIPPED`. */
export async function moduleOf(source, options = {}) {
  const { files, diagnostics } = await generateFrom(source, { server: true, ...defaultsFor(options), ...options });
  assert.deepEqual(diagnostics.filter(({ severity }) => severity === "error"), []);
  const folder = folderOf();
  writeOutput(folder, files);
  return { ...await import(pathToFileURL(join(folder, "mod.ts")).href), files, diagnostics, folder };
}

/** Imports an add-on of a generated folder. */
export function addonOf({ folder }, name: string) {
  return import(pathToFileURL(join(folder, `${name}.ts`)).href);
}

/** A fetch that answers with `reply`, and keeps what it was sent in its `requests`. */
export function answering(reply, init: ResponseInit = {}) {
  const fetch = async (url, request) => {
    fetch.requests.push({ url, ...request });
    const answer = typeof reply === "function" ? await reply(fetch.requests.at(-1)) : reply;
    return answer instanceof Response
      ? answer
      : new Response(answer, { headers: { "content-type": "text/xml" }, ...init });
  };
  fetch.requests = [];
  return fetch;
}

/** A fetch that goes straight to a handler. */
export function through(handler) {
  return answering((request) => handler(new Request(request.url, request)));
}

export function bytesOf(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Runs a program to its end. */
export async function run(program: string, args: string[], options = {}) {
  const env = { NO_COLOR: "1", ...options.env };
  const { code, stdout, stderr } = await new Deno.Command(program, {
    args,
    signal: AbortSignal.timeout(300_000),
    ...options,
    env,
  }).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Runs a program that must succeed, and gives its output. */
export async function output(program: string, args: string[], options = {}): Promise<string> {
  const { code, stdout, stderr } = await run(program, args, options);
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

export const NPM_INSTALL = [
  "install",
  "--prefer-offline",
  "--no-audit",
  "--no-fund",
  "--no-package-lock",
  "--ignore-scripts",
];

/** Builds the npm package from a copy of the source, and gives the path of its tarball. */
export async function tarball(): Promise<string> {
  const cwd = folderOf();
  const { include } = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8")).publish;
  for (const name of [...globSync(include, { cwd: ROOT }), "package.json", ".tools"]) {
    cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  }
  for (const args of [NPM_INSTALL, ["pack"]]) {
    await output("npm", args, { cwd, env: { npm_config_update_notifier: "false" } });
  }
  return join(cwd, globSync("*.tgz", { cwd })[0]);
}

/** The arguments that make Deno run the command, by default on read and write permission alone. */
export function cliArguments(args: string[], permissions = ["-RW"]): string[] {
  return ["run", "--quiet", "--no-prompt", ...permissions, join(ROOT, "cli.ts"), ...args];
}

/** Gives an object's properties other values, for `using`. */
function replacing(object, values) {
  const saved = Object.keys(values).map((key) => [key, Object.getOwnPropertyDescriptor(object, key)]);
  for (const [key, value] of Object.entries(values)) Object.defineProperty(object, key, { value, configurable: true });
  return {
    [Symbol.dispose]() {
      for (const [key, descriptor] of saved) {
        if (descriptor) Object.defineProperty(object, key, descriptor);
        else delete object[key];
      }
    },
  };
}

/** Test files share the real working folder, as threads of one process. So only `process.cwd()` is changed. */
async function callMain(cwd: string, args: string[]) {
  const { main } = await import("../../cli.ts");
  const printed = { stdout: "", stderr: "" };
  const printTo = (stream) => (...values) => void (printed[stream] += `${format(...values)}\n`);
  using _folder = replacing(process, { cwd: () => cwd });
  using _console = replacing(console, { log: printTo("stdout"), error: printTo("stderr") });
  using _stdout = replacing(process.stdout, { isTTY: false });
  using _stderr = replacing(process.stderr, { isTTY: false });
  const code = await main(args);
  return { code, ...printed };
}

let lastCall: Promise<unknown> = Promise.resolve();

/** Runs the command in a folder. It gets a process of its own where it has an environment, or limited permissions. */
export function cli(cwd: string, args: string[], permissions?: string[], env = {}) {
  const isLimited = permissions !== undefined && !permissions.includes("-A");
  if (isLimited || Object.keys(env).length) {
    return run(Deno.execPath(), cliArguments(args, permissions), { cwd, env });
  }
  // Calls take turns, since each replaces globals.
  const call = lastCall.then(() => callMain(cwd, args));
  lastCall = call.catch(() => {});
  return call;
}

/** Waits until `condition` gives something. The deadline only keeps a failure from hanging. */
export async function until(condition, describe = () => String(condition)) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline;) {
    const result = await condition();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  assert.fail(`gave up waiting: ${describe()}`);
}

/** Starts a program, for `await using`. `expect` waits for new output that matches. */
export function start(program: string, args: string[], options = {}) {
  const env = { NO_COLOR: "1", ...options.env };
  const child = new Deno.Command(program, { args, stdin: "null", stdout: "piped", stderr: "piped", ...options, env })
    .spawn();
  let text = "";
  let seen = 0;
  const drained = [child.stdout, child.stderr].map(async (stream) => {
    for await (const piece of stream.pipeThrough(new TextDecoderStream())) text += piece;
  });
  return {
    output: () => text,
    async expect(pattern: RegExp) {
      const match = await until(() => pattern.exec(text.slice(seen)), () => `${pattern} in:\n${text.slice(seen)}`);
      seen += match.index + match[0].length;
      return match;
    },
    async [Symbol.asyncDispose]() {
      try {
        child.kill("SIGKILL");
      } catch { /* It has ended by itself. */ }
      await Promise.all([child.status, ...drained]);
    },
  };
}

/** Serves a handler on a free loopback port, for `await using`. */
export function listen(handler) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, handler);
  return { url: `http://127.0.0.1:${server.addr.port}/`, [Symbol.asyncDispose]: () => server.shutdown() };
}

/** A loopback port on which nothing listens. */
export function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

const STRICT = [
  "strict",
  "exactOptionalPropertyTypes",
  "noUncheckedIndexedAccess",
  "noUnusedLocals",
  "noUnusedParameters",
  "erasableSyntaxOnly",
  "noImplicitOverride",
  "noImplicitReturns",
  "noPropertyAccessFromIndexSignature",
  "verbatimModuleSyntax",
];

/** Makes the compiler check a folder's tables and copies of the runtime too, which users' compilers only read. */
export function checkInFull(folder: string): void {
  for (
    const path of globSync(join(folder, "**/{runtime,tables,json_tables,ntlm,node,enums}.ts"), {
      exclude: ["**/node_modules"],
    })
  ) {
    writeFileSync(path, readFileSync(path, "utf8").replace("// @ts-nocheck\n", ""));
  }
}

/** Compiles a folder with tsc at its strictest. */
export function tsc(folder: string, options = {}): Promise<string> {
  checkInFull(folder);
  const compilerOptions = {
    ...Object.fromEntries(STRICT.map((flag) => [flag, true])),
    target: "es2022",
    module: "nodenext",
    types: [],
    // The compiler's own declarations take most of its time, and are not ours to check.
    skipDefaultLibCheck: true,
    ...options,
  };
  if (!existsSync(join(folder, "package.json"))) writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  // The native compiler takes a quarter of the time. The tests of real projects keep the one that most users have.
  const compiler = Deno.mainModule.includes("tests/interop/") ? "typescript" : "typescript-native";
  return output("node", [join(PEERS, "node_modules", compiler, "bin/tsc"), "-p", folder]);
}

/** Generates and imports the client of a WSDL in fixtures/. */
export function fixture(name: string, options = {}) {
  return moduleOf(Deno.readTextFileSync(join(ROOT, `fixtures/${name}.wsdl`)), options);
}
