// Each package, used from outside the checkout.
import assert from "node:assert/strict";
import { cpSync, existsSync, globSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../../codegen/commands/arguments.ts";
import { folderOf, listen, output, REFERENCE, ROOT, run, tsc } from "../support/project.ts";

const [deno, npm] = ["deno.json", "package.json"].map((name) => JSON.parse(readFileSync(join(ROOT, name), "utf8")));

/** A copy of the sources, as a clone would have them. */
function checkout(): string {
  const folder = folderOf();
  for (
    const name of [...deno.publish.include, "package.json", ".tools", ".gitignore", "fixtures"]
  ) {
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  }
  return folder;
}

const USE = `
  const handler = createHandler({ DoInOnly() {}, TwoWayOneParameterEcho: (input) => input, NoParameters: () => ({}), MultipleParametersAddItem: ({ itemId }) => ({ itemId, successfulAdd: true }) });
  const client = createClient({ fetch: (url, init) => handler(new Request(url, init)) });
  console.log((await client.TwoWayOneParameterEcho({ echoString: "works" })).echoString);`;

Deno.test("the version and the dependencies are the same everywhere", () => {
  assert.deepEqual([deno.version, npm.version], [VERSION, VERSION]);
  for (const [name, version] of Object.entries({ ...npm.dependencies, ...npm.devDependencies })) {
    assert.equal(deno.imports[name], version.startsWith("npm:") ? version : `npm:${name}@${version}`);
  }
});

Deno.test("both manifests have the same entries", () => {
  assert.deepEqual(Object.keys(npm.exports), Object.keys(deno.exports));
});

Deno.test("JSR: the dry run passes with product files only", async () => {
  const { code, stderr } = await run(Deno.execPath(), ["publish", "--dry-run", "--allow-dirty"], { cwd: checkout() });
  assert.equal(code, 0, stderr);
  const files = stderr.match(/file:\S+/g);
  assert.deepEqual(
    files.filter((file) =>
      !/\/(codegen\/.*\.ts|runtime\/.*\.ts|(mod|cli)\.ts|docs\/.*\.md|fixtures\/\w+\.wsdl|deno\.json|README\.md|LICENSE)$/
        .test(file)
    ),
    [],
  );
});

Deno.test("JSR: the library and the command work when served over HTTP", async () => {
  // Publishing writes each alias out, and nothing but modules can be fetched.
  await using registry = listen(({ url }) => {
    const source = readFileSync(join(ROOT, new URL(url).pathname), "utf8").replace(
      /(?<=from "|import\(")[^"]+/g,
      (name) => Object.hasOwn(deno.imports, name) ? deno.imports[name] : name,
    );
    return new Response(source, { headers: { "content-type": "application/typescript" } });
  });
  const cwd = folderOf({
    "use.ts": `import { createClient, createHandler } from "./generated/bundle.js";${USE}`,
    "library.ts":
      `import { generate } from "${registry.url}mod.ts"; console.log(Object.keys((await generate({ wsdl: Deno.args[0] })).files).length);`,
  });
  const execute = (...args) =>
    output(Deno.execPath(), ["run", "--quiet", `--reload=${registry.url}`, ...args], { cwd });
  await execute("-A", `${registry.url}cli.ts`, REFERENCE, "--bundle", "--server");
  assert.equal(await execute("--check", "use.ts"), "works\n");
  assert.equal(await execute("-R", "--allow-import=127.0.0.1", "library.ts", REFERENCE), "4\n");
});

for (const source of ["tarball", "git"]) {
  Deno.test(`npm: an install from a ${source} gives the command and a typed library`, async () => {
    const repository = checkout();
    const install = ["install", "--prefer-offline", "--no-audit", "--no-fund"];
    if (source === "git") {
      for (
        const args of ["init -q", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -qm test"]
      ) await output("git", args.split(" "), { cwd: repository });
    } else for (const args of [install, ["pack"]]) await output("npm", args, { cwd: repository });
    const cwd = folderOf({ "package.json": '{ "type": "module" }' });
    await output("npm", [
      ...install,
      source === "git" ? `git+file://${repository}` : join(repository, `wsdl2ts-${VERSION}.tgz`),
    ], { cwd });

    const wsdl2ts = (...args) =>
      output(join(cwd, "node_modules/.bin/wsdl2ts"), [REFERENCE, "--server", ...args], { cwd });
    await wsdl2ts("-o", "bundled", "--bundle");
    for (const name of ["mod", "types", "tables", "runtime"]) rmSync(join(cwd, `bundled/${name}.ts`));
    await wsdl2ts("-o", "copied", "--import-extension", "js");
    await wsdl2ts("-o", "shared", "--import-extension", "js", "--runtime", "wsdl2ts/runtime");
    assert.ok(!existsSync(join(cwd, "shared/runtime.ts")));
    const entries = ["bundled/bundle", "copied/mod", "shared/mod"];
    for (const [i, entry] of entries.entries()) {
      writeFileSync(
        join(cwd, `use${i}.ts`),
        `import { createClient, createHandler, retry, SoapFault } from "./${entry}.js";${USE}
        // @ts-expect-error
        export const wrong = [() => client.DoInOnly({ messageString: 1 }),
        // @ts-expect-error
        retry({ attempts: "1" }),
        // @ts-expect-error
        new SoapFault({ reason: "" }).nope];`,
      );
    }
    writeFileSync(
      join(cwd, "library.ts"),
      `import { generate } from "wsdl2ts"; import { main } from "wsdl2ts/cli";
      const { files } = await generate({ wsdl: ${JSON.stringify(REFERENCE)} });
      console.log(Object.keys(files).length, await main(["--version"]));
      // @ts-expect-error
      export const wrong = () => generate({ wsdl: 1 });`,
    );
    const loading = `loadService(${JSON.stringify(REFERENCE)}).then(async (service) => {
      const handler = service.createHandler({ TwoWayOneParameterEcho: (input: { echoString: string }) => input });
      const fetch = (url: string, init: RequestInit) => handler(new Request(url, init));
      const client = service.createClient({ fetch, plugins: [retry()] });
      console.log(await client["TwoWayOneParameterEcho"]!({ echoString: "works" }), typeof nodeFetch());
    });`;
    writeFileSync(
      join(cwd, "loaded.mts"),
      `import { loadService, retry } from "wsdl2ts/load"; import { nodeFetch } from "wsdl2ts/node";
      import wsdl2ts from "wsdl2ts/vite"; wsdl2ts().name satisfies string; ${loading}`,
    );
    writeFileSync(
      join(cwd, "loaded.cts"),
      `const { loadService, retry }: typeof import("wsdl2ts/load") = require("wsdl2ts/load");
      const { nodeFetch }: typeof import("wsdl2ts/node") = require("wsdl2ts/node");
      declare function require<Module>(name: string): Module; ${loading}`,
    );
    await tsc(cwd);
    for (const args of [["loaded.mjs"], ["--no-experimental-require-module", "loaded.cjs"]]) {
      assert.equal(await output("node", args, { cwd }), "{ echoString: 'works' } function\n");
    }
    const installed = join(cwd, "node_modules/wsdl2ts");
    for (const page of ["README.md", ...globSync("docs/*.md", { cwd: installed })]) {
      const links = readFileSync(join(installed, page), "utf8").match(/(?<=\]\()(?!https?:|#)[^)#]+/g) ?? [];
      assert.deepEqual(links.filter((link) => !existsSync(join(installed, page, "..", link))), [], page);
    }
    for (const i of entries.keys()) assert.equal(await output("node", [`use${i}.js`], { cwd }), "works\n");
    assert.equal(await output("node", ["library.js"], { cwd }), `${VERSION}\n4 0\n`);
  });
}
