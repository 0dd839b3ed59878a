import assert from "node:assert/strict";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { codecOf } from "../../support/codec.ts";
import { AS_SHIPPED, moduleOf } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

Deno.test("a decimal is spelled as its pattern says, also by a patch, and clients without one do not grow", async () => {
  const globals = restriction("Cents", "decimal", { pattern: "\\d+\\.\\d{2}" });
  const { write } = await codecOf(sequence("d:t:Cents* b:boolean"), globals, {
    patch: { "Data.b": { pattern: "0|1" } },
  });
  assert.match(await write({ d: ["9.5", ".5", "1.2300", "1.234"], b: true }), />9.50<.*>0.50<.*>1.23<.*>1.234<.*b>1</);
  const plain = await moduleOf(
    echoWsdl(sequence("s:t:Code"), restriction("Code", "string", { pattern: "\\d" })),
    AS_SHIPPED,
  );
  assert.doesNotMatch(plain.files["runtime.ts"], /Automaton/);
});
