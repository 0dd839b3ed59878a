import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { WatchLoop } from "../../../codegen/jobs/watch_loop.ts";
import { folderOf, REFERENCE, until } from "../../support/project.ts";

Deno.test("a file that two jobs write differently is restored only when another program changes it", async () => {
  const folder = folderOf();
  const shared = join(folder, "shared.txt");
  const reasons = [];
  let turns = 0;
  const loop = new WatchLoop({
    order: { settings: {}, folder },
    plan() {
      turns++;
      return ["one", "two"].map((out) => ({ wsdl: REFERENCE, out }));
    },
    deliver({ out }) {
      writeFileSync(shared, out);
      const findAltered = () => readFileSync(shared, "utf8") === out ? [] : [shared];
      return Promise.resolve({ written: [shared], notes: [], paths: [shared], findAltered });
    },
    pollMs: 1,
    onUpdate: ({ reason }) => reasons.push(reason),
  });
  await loop.start();
  await using _ = { [Symbol.asyncDispose]: () => loop.close() };
  await until(() => turns > 1);
  assert.deepEqual(reasons, ["edit", "edit"]);
  writeFileSync(shared, "other");
  await until(() => reasons.includes("damage"));
});
