import assert from "node:assert/strict";
import { elements } from "../../../fixtures/constructs.ts";
import { codecOf } from "../../support/codec.ts";

Deno.test("a choice with no branch or two is reported, and a repeated group starts empty", async () => {
  const { read } = await codecOf(
    `<sequence><choice>${elements("a:int b:int")}</choice><choice maxOccurs="9">${
      elements("c:int? d:int?")
    }</choice></sequence>`,
  );
  assert.deepEqual(await read("<a>1</a>"), [{ a: 1, $items: [] }, []]);
  assert.deepEqual(await read("<a>1</a><b>2</b>"), [{ a: 1, b: 2, $items: [] }, ["b"]]);
  assert.deepEqual(await read("<c>1</c><x/><d>2</d>"), [{ $items: [{ c: 1 }, { d: 2 }] }, ["$items[0].x", ""]]);
});
