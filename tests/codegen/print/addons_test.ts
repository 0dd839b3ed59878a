import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { addonOf, moduleOf, tsc } from "../../support/project.ts";
import { echoWsdl } from "../../support/wsdl.ts";

Deno.test("enums has a read-only array for each named enumeration, and the add-ons are typed", async () => {
  const globals = restriction("Size", "string", { enumeration: ["S", "&quot;M"] }) +
    restriction("Big", "long", { enumeration: "1" }) +
    restriction("Plain", "string", {});
  const module = await moduleOf(echoWsdl(sequence("size:t:Size"), globals), { with: ["enums", "xml"], bundle: true });
  const enums = await addonOf(module, "enums");
  assert.deepEqual([{ ...enums }, Object.isFrozen(enums.Size)], [{ Big: [1n], Size: ["S", '"M'] }, true]);
  writeFileSync(join(module.folder, "package.json"), '{ "type": "module" }');
  for (const [entry, suffix] of [["mod", ""], ["bundle", ".bundle"]]) {
    writeFileSync(
      join(module.folder, `use_${entry}.ts`),
      `import { createClient } from "./${entry}.js";
      import { Size } from "./enums${suffix}.js";
      import { fromXml, toXml } from "./xml${suffix}.js";
      const { Op } = createClient();
      (await fromXml(Op, await toXml(Op, { size: Size[0] }))).size satisfies (typeof Size)[number];
      // @ts-expect-error: not a size
      await toXml(Op, { size: "L" });
      // @ts-expect-error: read-only
      Size.push("S");`,
    );
  }
  await tsc(module.folder, { noEmit: true, allowImportingTsExtensions: true });
});
