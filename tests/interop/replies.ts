// What the tests of live servers do with replies: list their departures, learn from them, and hold them to their types.
import assert from "node:assert/strict";
import { join } from "node:path";
import { cli, folderOf, moduleOf, run } from "../support/project.ts";

/** The result of a call and the messages of its departures. */
export async function withWarnings(operation, input?) {
  const { body, warnings } = await operation.withResponse(input);
  return [body, warnings.map(({ message }) => message)];
}

/** Saves the replies to what `call` asks of a client, runs `learn` on them, and gives the path of its patch. */
export async function learnFrom({ url, wsdl }, call): Promise<string> {
  const files = { "service.wsdl": wsdl };
  const { createClient } = await moduleOf(wsdl);
  await call(createClient({
    endpoint: url,
    async fetch(url, init) {
      const response = await fetch(url, init);
      files[`replies/${Object.keys(files).length}.xml`] = await response.clone().bytes();
      return response;
    },
  }));
  const { code, stdout, stderr } = await cli(folderOf(files), ["learn", "service.wsdl", "replies", "--offline"]);
  assert.deepEqual([code, stderr], [0, ""]);
  return join(folderOf({ "patch.json": stdout }), "patch.json");
}

/** The operations whose result, as given here by name, the compiler refuses for the type that `folder` declares. */
export async function misfits(folder: string, results: Record<string, unknown>): Promise<string[]> {
  const names = Object.keys(results);
  const lines = names.map((name) => `export const ${name}: Result<"${name}"> = ${JSON.stringify(results[name])};`);
  Deno.writeTextFileSync(
    join(folder, "results.ts"),
    `${lines.join("\n")}
    import type { createClient } from "./mod.ts";
    type Client = ReturnType<typeof createClient>;
    type Result<Name extends keyof Client> = Client[Name] extends (...args: never) => Promise<infer T> ? T : never;`,
  );
  const { code, stderr } = await run(Deno.execPath(), ["check", "--no-config", "results.ts"], { cwd: folder });
  const refused = names.filter((_, index) => stderr.includes(`results.ts:${index + 1}:`));
  assert.equal(code === 0, refused.length === 0, stderr);
  return refused;
}
