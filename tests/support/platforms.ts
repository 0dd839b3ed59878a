import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { output } from "./project.ts";
import { binaryOf, startWorker } from "./workerd.ts";

function script(program: string, args: string[], entry: string) {
  return async (folder: string, imports: string, expression: string) => {
    const code = `import * as stub from "./${entry}"; ${imports}; console.log(JSON.stringify(${expression}));`;
    writeFileSync(join(folder, "main.mjs"), code);
    return JSON.parse(await output(program, [...args, "main.mjs"], { cwd: folder }));
  };
}

/** Each gives the value of an expression, in a module of the folder that has the generated entry as `stub`. */
export const PLATFORMS = {
  Deno: script(Deno.execPath(), ["run", "--allow-net=127.0.0.1"], "mod.ts"),
  Node: script("node", [], "bundle.js"),
  Bun: script(binaryOf("@oven/bun-*/bin/bun*"), [], "mod.ts"),
  async workerd(folder: string, imports: string, expression: string) {
    writeFileSync(
      join(folder, "main.mjs"),
      `import * as stub from "./mod.ts"; ${imports};
      export default { fetch: async ({ method }) => Response.json(method === "GET" && ${expression}) };`,
    );
    await using worker = await startWorker(folder, "main.mjs");
    return await (await fetch(worker.url)).json();
  },
};
