import assert from "node:assert/strict";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CONSTRUCTS } from "../../../fixtures/constructs.ts";
import { compile } from "../../../codegen/compile.ts";
import { writeOutput } from "../../../mod.ts";
import { wsdlFor } from "../../support/constructs.ts";
import { answering, folderOf, generateFrom, moduleOf, output, ROOT, tsc } from "../../support/project.ts";
import { envelope } from "../../support/wsdl.ts";
import { contentOf } from "../../support/xml.ts";
import { roundTrip } from "../../support/xmllint.ts";

for (const [name, construct] of Object.entries(CONSTRUCTS)) {
  Deno.test(`${name}: written, read and sampled`, async () => {
    const { createClient, diagnostics } = await moduleOf(wsdlFor(construct), construct.options);
    assert.deepEqual(diagnostics, []);
    for (const [value, children, attributes = ""] of construct.samples) {
      const message = (element) => envelope(`<t:${element} ${attributes}>${children}</t:${element}>`);
      const fetch = answering(message("OpResponse"));
      assert.deepEqual(await createClient({ fetch, strict: true }).Op(value), value);
      assert.deepEqual(contentOf(fetch.requests[0].body), contentOf(message("Op")));
    }
    for (const [value, path] of construct.wrong ?? []) {
      const fetch = answering("");
      await assert.rejects(createClient({ fetch }).Op(value), { name: "EncodeError", path });
      assert.equal(fetch.requests.length, 0);
    }
    const wsdl = join(folderOf({ "a.wsdl": wsdlFor(construct) }), "a.wsdl");
    const { samples, failures } = roundTrip(await compile({ wsdl, validate: true }));
    assert.deepEqual([samples.length, failures], [4, []]);
  });
}

/** A value as TypeScript, on one line. */
function literal(value): string {
  if (typeof value === "bigint") return `${value}n`;
  if (value instanceof Uint8Array) return `Uint8Array.of(${value})`;
  if (value instanceof Date) return `new Date(${+value})`;
  if (Array.isArray(value)) return `[${value.map(literal)}]`;
  if (typeof value !== "object" || !value) return typeof value === "string" ? JSON.stringify(value) : `${value}`;
  return `{ ${Object.entries(value).map(([key, item]) => `[${JSON.stringify(key)}]: ${literal(item)}`)} }`;
}

Deno.test("every construct's code passes tsc, deno check and deno lint, and its wrong values fail to compile", async () => {
  const folder = folderOf({ "package.json": '{ "type": "module" }' });
  // The add-ons for Node's connections need Node's types, which `deno task check` has and this project lacks.
  const filter = (path) => !/(ntlm\.ts|connections)$/.test(path);
  cpSync(join(ROOT, "runtime"), join(folder, "runtime"), { recursive: true, filter });
  for (const [i, construct] of Object.values(CONSTRUCTS).entries()) {
    const { files } = await generateFrom(wsdlFor(construct), {
      ...construct.options,
      server: true,
      validate: i % 2,
      // A few copies of the runtime are enough to check.
      runtime: i % 8 ? "../runtime/mod.ts" : undefined,
    });
    writeOutput(join(folder, `${i}`), files);
    writeFileSync(
      join(folder, `${i}/use.ts`),
      [
        'import { createClient } from "./mod.ts";',
        ...construct.samples.map(([value]) => `await createClient().Op(${literal(value)});`),
        ...(construct.wrong ?? []).map(([value]) =>
          `// @ts-expect-error: not in the schema\nawait createClient().Op(${literal(value)});`
        ),
      ].join("\n"),
    );
  }
  await tsc(folder, { noEmit: true, allowImportingTsExtensions: true });
  await output(Deno.execPath(), ["check", "--quiet", "--no-config", "."], { cwd: folder });
  await output(Deno.execPath(), ["lint", "--no-config", "."], { cwd: folder });
});
