// The output fits the project around it.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fitProject } from "../../../codegen/io/project.ts";
import { fileOf } from "../../../codegen/print/file.ts";
import { sequence } from "../../../fixtures/constructs.ts";
import { cli, folderOf, listen, output } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const WSDL = echoWsdl(sequence("id:int"));
const tsconfig = (compilerOptions, more = {}) => JSON.stringify({ compilerOptions, ...more });
const MODULE = '{ "type": "module" }';
const read = (...path) => readFileSync(join(...path), "utf8");
const extensionIn = (cwd) => /"\.\/tables(.*)"/.exec(read(cwd, "src/soap/mod.ts"))[1];

Deno.test("the import extension follows the project, and the command says which it chose", async () => {
  const cases = [
    [".ts", {}],
    [".ts", { "package.json": MODULE }],
    [".ts", { "deno.json": "{}", "tsconfig.json": "{}" }],
    ["", { "tsconfig.json": tsconfig({ module: "nodenext" }), "package.json": "{}" }],
    ["", {
      "tsconfig.json": tsconfig({ module: "esnext", moduleResolution: "bundler", noEmit: true }),
      "package.json": MODULE,
    }],
    [".js", { "tsconfig.json": tsconfig({ module: "esnext" }), "package.json": MODULE }],
    [".js", {
      "tsconfig.json": '{ "extends": "./base.json" } // why',
      "base.json": tsconfig({ module: "NodeNext" }),
      "package.json": MODULE,
    }],
    [".ts", {
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./tools.json" }, { "path": "./app.json" }] }',
      "tools.json": tsconfig({}, { include: ["tools"] }),
      "app.json": tsconfig({ allowImportingTsExtensions: true }, { include: ["src"] }),
    }],
    ["", { "deno.json": "{}", "src/tsconfig.json": '{ "extends": "not-installed" }' }],
  ];
  for (const [extension, files] of cases) {
    const cwd = folderOf({ "a.wsdl": WSDL, ...files });
    const { stdout, stderr } = await cli(cwd, ["a.wsdl", "-o", "src/soap"]);
    assert.deepEqual([extensionIn(cwd), stderr], [extension, ""], JSON.stringify(files));
    const hasConfig = Object.keys(files).some((name) => name !== "package.json");
    assert.equal(stdout.includes(`Chose --import-extension ${extension.slice(1) || "none"}`), hasConfig);
  }
});

Deno.test("the flag wins, and an existing folder keeps its extension", async () => {
  const cwd = folderOf({ "a.wsdl": WSDL, "tsconfig.json": "{}" });
  await cli(cwd, ["a.wsdl", "-o", "src/soap", "--import-extension", "js"]);
  assert.deepEqual([(await cli(cwd, ["a.wsdl", "-o", "src/soap", "--check"])).code, extensionIn(cwd)], [0, ".js"]);
});

Deno.test("a bundle is CommonJS where the package is, unless it is an ES module already", async () => {
  const cwd = folderOf({ "a.wsdl": WSDL, "package.json": MODULE });
  const generate = async () => (await cli(cwd, ["--bundle", "--with", "enums"], ["-A"])).stdout;
  await generate();
  writeFileSync(join(cwd, "package.json"), '{ "type": "commonjs" }');
  assert.match(await generate(), /Up to date/);
  rmSync(join(cwd, "generated/bundle.js"));
  assert.match(await generate(), /Chose CommonJS/);
  const script =
    'console.log(Object.keys(require("./generated/bundle.js").createClient()), require("./generated/enums.bundle.js"))';
  assert.match(await output("node", ["--no-experimental-require-module", "-e", script], { cwd }), /^\[ 'Op' \] \{\}/);
});

Deno.test("each file names its WSDL, with no credential or absolute path", async () => {
  await using server = listen(() => new Response(WSDL));
  const cwd = folderOf({ "deep/shop.wsdl": WSDL });
  for (
    const wsdl of [
      join(cwd, "deep/shop.wsdl"),
      `${server.url.replace("//", "//me:hunter2@")}api/shop.asmx?wsdl&key=hunter2`,
    ]
  ) {
    await cli(cwd, [wsdl, "--bundle"], ["-A"]);
    for (const name of ["mod.ts", "types.ts", "tables.ts", "runtime.ts", "bundle.js", "bundle.d.ts"]) {
      assert.equal(read(cwd, "generated", name).split("\n")[1], '// From the WSDL "shop.wsdl".');
    }
  }
});

Deno.test("a file with nothing to declare is a module, and has no blank lines for Prettier to remove", () => {
  for (const parts of [[], [""], ["\n", "\n"]]) {
    assert.match(
      fileOf("a.ts", { origin: "From a.wsdl.", tools: ["prettier"] }, parts),
      /[^\n]\n\n\/\/ prettier-ignore\nexport \{\};\n$/,
    );
  }
});

Deno.test("a folder whose runtime another one imports gets all of it", async () => {
  const config = [{ wsdl: "a.wsdl", out: "a" }, { wsdl: "b.wsdl", out: "b", runtime: "../a/runtime.ts", server: true }];
  const cwd = folderOf({
    "a.wsdl": WSDL,
    "b.wsdl": echoWsdl(sequence("day:date")),
    "deno.json": JSON.stringify({ wsdl2ts: config }),
  });
  await cli(cwd, []);
  assert.equal(
    await output(Deno.execPath(), ["eval", 'console.log(typeof (await import("./b/mod.ts")).createHandler)'], { cwd }),
    "function\n",
  );
});

Deno.test("where package.json has no type, each bundle has a CommonJS twin with its own typings", async () => {
  const cwd = folderOf({ "a.wsdl": WSDL, "package.json": "{}" });
  await cli(cwd, ["--bundle", "--with", "xml"], ["-A"]);
  const script = `console.log(Object.keys(require("./generated/bundle.cjs").createClient()),
    typeof require("./generated/xml.bundle.cjs").toXml)`;
  assert.equal(
    await output("node", ["--no-experimental-require-module", "-e", script], { cwd }),
    "[ 'Op' ] function\n",
  );
  assert.match(read(cwd, "generated/xml.bundle.d.cts"), /from "\.\/bundle\.cjs"/);
  assert.match(read(cwd, "generated/bundle.d.cts"), /function createClient/);
  assert.doesNotMatch(read(cwd, "generated/bundle.js"), /module\.exports/);
});

Deno.test("only a package with no type gets CommonJS twins", async () => {
  for (const files of [{ "package.json": MODULE }, { "package.json": '{ "type": "commonjs" }' }, {}]) {
    assert.equal(
      (await fitProject({ wsdl: "a.wsdl", out: folderOf(files), bundle: true }, () => true)).cjsTwins,
      false,
    );
  }
});

Deno.test("only a project that cannot run TypeScript is told of --bundle", async () => {
  const isTold = async (files, options = {}) => {
    const { notes } = await fitProject({ wsdl: "a.wsdl", out: folderOf(files), ...options }, () => true);
    return notes.some((note) => note.includes("--bundle"));
  };
  assert.equal(await isTold({ "package.json": "{}" }), true);
  assert.equal(await isTold({ "package.json": "{}" }, { bundle: true }), false);
  assert.equal(await isTold({ "package.json": "{}" }, { importExtension: "js" }), false);
  assert.equal(await isTold({ "package.json": "{}", "tsconfig.json": "{}" }), false);
  assert.equal(await isTold({ "package.json": '{ "devDependencies": { "tsx": "4" } }' }), false);
  assert.equal(await isTold({}), false);
});

Deno.test("a bundle.cjs of the user's own stays, and the run still succeeds", async () => {
  const cwd = folderOf({ "a.wsdl": WSDL, "package.json": "{}", "generated/bundle.cjs": "// Mine." });
  const { code, stdout } = await cli(cwd, ["--bundle"], ["-A"]);
  assert.deepEqual([code, read(cwd, "generated/bundle.cjs")], [0, "// Mine."]);
  assert.match(stdout, /bundle.cjs is your own/);
});
