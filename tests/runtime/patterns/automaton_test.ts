import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { translatePattern } from "../../../codegen/resolve/pattern.ts";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { Automaton } from "../../../runtime/patterns/automaton.ts";
import { cli, folderOf, generateFrom, output } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

const matches = (pattern, text) => new Automaton([translatePattern(pattern)]).matches(text);

Deno.test("the automaton agrees with the platform's engine", () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.array(fc.array(tie("piece"), { maxLength: 3 }).map((pieces) => pieces.join("")), {
      minLength: 1,
      maxLength: 2,
    })
      .map((branches) => branches.join("|")),
    piece: fc.tuple(
      fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom("a", "b", "😀", ".", "\\S", "\\|", "[^a]", "[a-c-[b]]", "[(|\\]]"),
        tie("pattern").map((inner) => `(${inner})`),
      ),
      fc.constantFrom("", "", "?", "*", "+", "{2}", "{0,2}", "{1,}", "{0}"),
    ).map((parts) => parts.join("")),
  }));
  fc.assert(
    fc.property(pattern, fc.string({ unit: fc.constantFrom(..."aab |😀"), maxLength: 5 }), (pattern, text) => {
      assert.equal(matches(pattern, text), RegExp(`^(?:${translatePattern(pattern)})$`, "v").test(text));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

Deno.test("a value of any length is matched, with no backtracking", () => {
  assert.ok(matches("(\\S+ )*\\S+", `${"word ".repeat(1e6)}end`));
  assert.ok(!matches("(a+)+b", "a".repeat(1e5)));
  assert.ok(matches(".{1,65535}", "x".repeat(65535)) && !matches(".{1,65535}", "x".repeat(65536)));
});

Deno.test("\\i and \\c are XML's name characters", () => {
  assert.deepEqual([..."Ͱ˿:𐀀×ª-"].map((character) => matches("\\i", character)), [
    true,
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
  assert.deepEqual([..."-·‿×"].map((character) => matches("\\c", character)), [true, true, true, false]);
});

Deno.test("a repeat count too large to build gets a note", async () => {
  const { diagnostics } = await generateFrom(echoWsdl("", restriction("T", "string", { pattern: "(a{1000}){1000}" })));
  assert.match(diagnostics[0].message, /too large to build/);
});

Deno.test("a negated class in a repeated group is right on Node", async () => {
  const cwd = folderOf({
    "a.wsdl": echoWsdl(sequence("v:t:T"), restriction("T", "string", { pattern: "(\\S+ )+[^0-9-[x]]+" })),
    "package.json": '{ "type": "module" }',
    "main.js": `import { createClient } from "./generated/bundle.js";
      const client = createClient({ fetch: () => Promise.reject(new Error("sent")) });
      for (const v of ["Ada King Lovelace", " Ada King", "Ada 1", "Ada x"]) console.log(await client.Op({ v }).catch(({ name }) => name));`,
  });
  await cli(cwd, ["--bundle", "--validate"], ["-A"]);
  assert.equal(await output("node", [join(cwd, "main.js")]), "Error\nEncodeError\nEncodeError\nEncodeError\n");
});
