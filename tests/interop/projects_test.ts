// The npm package in the projects that people have. projects/ holds the files that matter of each one's template.
import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ADDONS } from "../../codegen/addons.ts";
import { shop } from "../support/orders.ts";
import {
  fixture,
  folderOf,
  freePort,
  listen,
  NPM_INSTALL,
  output,
  PEERS,
  ROOT,
  run,
  start,
  tarball,
} from "../support/project.ts";
import { startWorker } from "../support/workerd.ts";

const PROJECTS = join(ROOT, "tests/interop/projects");
const QUIET = { NEXT_TELEMETRY_DISABLED: "1", npm_config_update_notifier: "false" };
/** What projects/calls.ts makes of the shop's answers. */
const REPORT = "bigint 7 Zoë 9.50; No such order";

const { createClient, createHandler, SoapFault } = await fixture("orders");
const handler = createHandler(shop(SoapFault));
const read = (...path) => readFileSync(join(...path), "utf8");

let packed: Promise<string> | undefined;
const installs = new Map<string, Promise<string>>();

/** A copy of a project with its packages and the tarball, which are installed once. */
function installed(name: string): Promise<string> {
  const install = async () => {
    const cwd = folderOf({ "orders.wsdl": read(ROOT, "fixtures/orders.wsdl") });
    cpSync(join(PROJECTS, name), cwd, { recursive: true });
    await output("npm", [...NPM_INSTALL, await (packed ??= tarball())], { cwd, env: QUIET });
    return cwd;
  };
  if (!installs.has(name)) installs.set(name, install());
  return installs.get(name);
}

/** A project and a shop for it to call, for `await using`. */
async function open(name: string) {
  const cwd = await installed(name);
  const server = listen(handler);
  const options = { cwd, env: { ...QUIET, ENDPOINT: server.url, REPORT } };
  const bin = (program: string) => join(cwd, "node_modules/.bin", program);
  const npx = (program: string, ...args: string[]) => output(bin(program), args, options);
  return {
    ...server,
    cwd,
    options,
    bin,
    npx,
    npm: (...args: string[]) => output("npm", args, options),
    node: (...args: string[]) => output("node", args, options),
    write: (path: string, text: string) => writeFileSync(join(cwd, path), text),
    /** Generates src/soap anew, expects its imports to end in `extension`, and puts calls.ts beside it. */
    async generate(extension: string, ...flags: string[]) {
      rmSync(join(cwd, "src/soap"), { recursive: true, force: true });
      await npx("wsdl2ts", "orders.wsdl", "-o", "src/soap", ...flags);
      assert.equal(/"\.\/tables(.*)"/.exec(read(cwd, "src/soap/mod.ts"))[1], extension);
      writeFileSync(join(cwd, "src/calls.ts"), read(PROJECTS, "calls.ts").replace("/mod", `/mod${extension}`));
    },
    /** The text of each generated file. */
    generated: () => readdirSync(join(cwd, "src/soap")).sort().map((file) => [file, read(cwd, "src/soap", file)]),
  };
}

/** Runs the `report` of a compiled module. */
function reportOf(project, name = "calls"): Promise<string> {
  return project.node("-e", `import("./src/${name}.js").then((m) => m.report(process.env.ENDPOINT)).then(console.log)`);
}

/** Runs Jest, in which one test must pass. */
async function jest(project, ...args: string[]): Promise<void> {
  const program = join(await installed("nest"), "node_modules/jest/bin/jest.js");
  const results = JSON.parse(await project.node(program, "--json", "--cacheDirectory", folderOf(), ...args));
  assert.deepEqual([results.numTotalTests, results.numPassedTests], [1, 1]);
}

Deno.test("NestJS: the build, ts-jest and its ESLint config", async () => {
  await using project = await open("nest");
  await project.generate("");
  await project.npm("run", "build");
  assert.equal(await project.node("dist/main"), `${REPORT}\n`);
  await jest(project);

  // The script has --fix, and Prettier as a rule: it puts the project's own files into single quotes.
  const before = project.generated();
  await project.npm("run", "lint", "--", "--max-warnings", "0");
  assert.match(read(project.cwd, "src/main.ts"), /'@nestjs\/core'/);
  assert.deepEqual(project.generated(), before);

  await project.generate("", "--runtime", "wsdl2ts/runtime");
  await project.npm("run", "build");
  assert.equal(await project.node("dist/main"), `${REPORT}\n`);
  await jest(project);
});

Deno.test("NestJS: createListener serves a handler and a gateway behind the default body parsers", async () => {
  await using project = await open("nest");
  await project.generate("", "--server", "--with", "node,gateway");
  project.write("src/serving.ts", read(PROJECTS, "nest_serving.ts"));
  await project.npm("run", "build").finally(() => rmSync(join(project.cwd, "src/serving.ts")));
  // Only with `rawBody` does the gateway see the digits that Nest's parser rounds.
  for (const [mode, statusOfLongNumber] of [["parsed", 200], ["raw", 400]]) {
    await using server = start("node", ["dist/serving", mode], project.options);
    const [, url] = await server.expect(/at (\S+)\n/);
    for (const endpoint of [`${url}shop/soap`, `${url}mounted/soap`]) {
      assert.equal((await createClient({ endpoint }).GetOrder({ id: 7n })).customer, endpoint);
    }
    const post = (body) =>
      fetch(`${url}shop/json/GetOrder`, { method: "POST", headers: { "content-type": "application/json" }, body });
    assert.equal((await (await post('{"id":7}')).json()).id, "7");
    const long = await post('{"id":7.0000000000000000001}');
    assert.equal(long.status, statusOfLongNumber, await long.text());
  }
});

Deno.test("Next.js: a built route returns a result as JSON", async () => {
  await using project = await open("next");
  await project.generate("", "--map", "json");
  await project.npm("run", "build");
  const port = String(freePort());
  await using server = start(
    project.bin("next"),
    ["start", "--hostname", "127.0.0.1", "--port", port],
    project.options,
  );
  await server.expect(/Ready/);
  const response = await fetch(`http://127.0.0.1:${port}/?id=9007199254740993`);
  const text = await response.text();
  assert.equal(response.status, 200, server.output());
  assert.deepEqual(JSON.parse(text), { id: "9007199254740993", customer: "Ada", total: "9.50", scan: "AQID" });
});

Deno.test("Vite: tsc -b and a build, which calls from Chromium", async () => {
  await using project = await open("vite");
  await project.generate(".ts");
  await project.npm("run", "build");
  await using site = listen((request) => {
    if (request.method === "POST") return handler(request);
    const path = join(project.cwd, "dist", new URL(request.url).pathname);
    if (!existsSync(path)) return new Response(null, { status: 404 });
    return new Response(read(path), {
      headers: { "content-type": path.endsWith(".js") ? "text/javascript" : "text/html" },
    });
  });
  assert.equal(JSON.parse(await project.node(join(PEERS, "browser.mjs"), `${site.url}index.html`, "reported")), REPORT);
});

Deno.test("ts-node: as CommonJS and as an ES module", async () => {
  await using project = await open("ts-node");
  const main = (from: string) => `import { report } from "${from}"; report("${project.url}").then(console.log);`;
  // Without these flags, no file of a CommonJS package may have an import statement.
  await project.npx("tsc", "--init", "--module", "commonjs", "--verbatimModuleSyntax", "false");
  await project.generate("");
  project.write("src/main.ts", main("./calls"));
  assert.equal(await project.npx("ts-node", "src/main.ts"), `${REPORT}\n`);

  rmSync(join(project.cwd, "tsconfig.json"));
  await project.npx("tsc", "--init");
  await project.npm("pkg", "set", "type=module");
  await project.generate(".js");
  project.write("src/main.ts", main("./calls.js"));
  assert.equal(await project.node("--loader", "ts-node/esm", "src/main.ts"), `${REPORT}\n`);
});

Deno.test("TypeScript 5.0: tsc --init, also with ES2017, a server and add-ons", async () => {
  await using project = await open("tsc-5.0");
  await project.npx("tsc", "--init");
  await project.generate("");
  for (const flags of [[], ["--target", "es2017"]]) {
    await project.npx("tsc", ...flags);
    assert.equal(await reportOf(project), `${REPORT}\n`);
  }

  await project.generate("", "--server", "--with", ADDONS.join());
  cpSync(join(PROJECTS, "addons.ts"), join(project.cwd, "src/addons.ts"));
  for (const flags of [[], ["--target", "es2017"]]) {
    await project.npx("tsc", ...flags);
    assert.equal(await reportOf(project), `${REPORT}\n`);
    assert.equal(await reportOf(project, "addons"), "Ada 9.50\n");
  }
});

Deno.test("the newest TypeScript: tsc --init", async () => {
  await using project = await open("tsc-newest");
  await project.npx("tsc", "--init");
  await project.generate(".js");
  await project.npx("tsc");
  assert.equal(await reportOf(project), `${REPORT}\n`);
});

Deno.test("Workers: it compiles with Cloudflare's types, and calls from workerd", async () => {
  await using project = await open("workers");
  await project.generate("");
  await project.npx("tsc");
  await using worker = await startWorker(project.cwd, "src/index.ts", { ENDPOINT: project.url });
  assert.equal(await (await fetch(worker.url)).text(), REPORT);
});

Deno.test("CommonJS: a bundle, and wsdl2ts/runtime under Jest", async () => {
  await using project = await open("commonjs");
  await project.npx("wsdl2ts", "orders.wsdl", "-o", "src/soap", "--bundle");
  assert.equal(
    await project.node("--no-experimental-require-module", "bundled.js"),
    "{ id: 7n, customer: 'Ada', total: '9.50' }\n",
  );
  await project.npx("wsdl2ts", "orders.wsdl", "-o", "src/shared", "--bundle", "--runtime", "wsdl2ts/runtime");
  await jest(project);
});

Deno.test("ESLint, oxlint, Biome and Prettier leave the output alone", async (t) => {
  await using project = await open("linters");
  const flags = ["--server", "--bundle", "--with", ADDONS.join()];
  await project.generate(".ts", ...flags);
  const before = project.generated();
  // Biome's config asks for this file.
  project.write(".gitignore", "node_modules\n");
  project.write("src/bad.ts", "debugger;\n");

  for (
    const [program, args, fix] of [
      ["eslint", ["--max-warnings", "0"], "--fix"],
      ["oxlint", ["--deny-warnings"], "--fix"],
      ["biome", ["check", "--error-on-warnings"], "--write"],
    ]
  ) {
    await t.step(program, async () => {
      const bad = await run(project.bin(program), [...args, "src/bad.ts"], project.options);
      assert.match(bad.stdout + bad.stderr, /no-?debugger/i);
      await project.npx(program, ...args, "src/soap");
      await project.npx(program, ...args, fix, "src/soap");
      assert.deepEqual(project.generated(), before);
    });
  }

  for (const config of [JSON.parse(read(PROJECTS, "nest/.prettierrc")), { useTabs: true }]) {
    await t.step(`Prettier with ${JSON.stringify(config)}`, async () => {
      await project.generate(".ts", ...flags);
      project.write(".prettierrc", JSON.stringify(config));
      await project.npx("prettier", "--check", "src/soap/*.ts");
      await project.npx("prettier", "--write", "src/soap");
      await project.npx("wsdl2ts", "orders.wsdl", "-o", "src/soap", ...flags, "--check");
    });
  }

  // From 3.9 on, Prettier applies `semi` even to the end of a statement that it is told to ignore.
  await t.step("Prettier with tabs and no semicolons changes nothing but semicolons", async () => {
    await project.generate(".ts", ...flags);
    project.write(".prettierrc", '{ "semi": false, "useTabs": true }');
    await project.npx("prettier", "--write", "src/soap/*.ts");
    const bare = (files) => files.map(([name, text]) => [name, text.replace(/;$/gm, "")]);
    assert.deepEqual(bare(project.generated()), bare(before));
    await project.npx("wsdl2ts", "orders.wsdl", "-o", "src/soap", ...flags, "--check");
  });

  const script = `import { createClient } from "./src/soap/bundle.js";
    console.log((await createClient({ endpoint: process.env.ENDPOINT }).GetOrder({ id: 7n })).id);`;
  assert.equal(await project.node("--input-type=module", "-e", script), "7n\n");
});
