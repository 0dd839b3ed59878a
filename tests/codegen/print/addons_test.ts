import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { addonOf, moduleOf, tsc } from "../../support/project.ts";
import { echoWsdl, wsdlOf } from "../../support/wsdl.ts";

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

Deno.test("a schema's type may have the name of an add-on's export", async () => {
  const wsdl = wsdlOf(`<complexType name="schemas">${sequence("a:string")}</complexType>
    <element name="Op" type="t:schemas"/><element name="OpResponse" type="t:schemas"/>`);
  const module = await moduleOf(wsdl, { with: ["schema"], bundle: true });
  writeFileSync(join(module.folder, "package.json"), '{ "type": "module" }');
  for (const suffix of ["", ".bundle"]) {
    writeFileSync(
      join(module.folder, `use${suffix}.ts`),
      `import { schemas } from "./schema${suffix}.js";
      export const input: schemas = { a: "x" };
      export const described = schemas.Op.input;`,
    );
  }
  await tsc(module.folder, { noEmit: true, allowImportingTsExtensions: true });
});
