// Types that lead to right code: comments, whole decimals, restrictions in a union and tagged subtypes.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { answering, cli, folderOf, moduleOf, tsc } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const derived = (name, how, content) =>
  `<complexType name="${name}"><complexContent><${how} base="t:Item">${
    sequence(content)
  }</${how}></complexContent></complexType>`;
const WSDL = echoWsdl(
  `${
    sequence("page:t:Count pages:t:Count day:date? zip:t:Zip? item:t:Item?")
  }<attribute name="unit" type="string" default="kg"/>`,
  restriction("Count", "decimal", { fractionDigits: "0", minInclusive: "1" }) +
    restriction("Zip", "string", { pattern: "\\d{5}", maxLength: "5" }) +
    `<complexType name="Item">${sequence("id:int subject:string?")}</complexType>` +
    derived("Customer", "extension", "name:string") + derived("Receipt", "restriction", "id:int"),
);

Deno.test("a property's comment says what its type hides", async () => {
  const types = (await moduleOf(WSDL)).files["types.ts"];
  const comments = {
    page: "A whole decimal as a string; convert it before you compare or add. Value: at least 1.",
    day: 'A date such as "2030-12-31".',
    zip: "Pattern: `\\d{5}`. Length: at most 5.",
    unit: 'Default: "kg".',
  };
  for (const [name, comment] of Object.entries(comments)) {
    assert.ok(types.includes(`/** ${comment} */\n  ${name}`), name);
  }
});

Deno.test("whole decimals can be compared, and an error says which form is wanted", async () => {
  const fetch = answering(envelope("<t:OpResponse><t:page>2</t:page><t:pages>+12.0</t:pages></t:OpResponse>"));
  for (const [wholeDecimal, of] of [["number", Number], ["bigint", BigInt]]) {
    const client = (await moduleOf(WSDL, { map: { wholeDecimal }, validate: true })).createClient({ fetch });
    const input = { page: of(1), pages: of(1) };
    assert.deepEqual(await client.Op(input), { page: of(2), pages: of(12), unit: "kg" });
    await assert.rejects(client.Op({ ...input, day: "31.12.2030" }), /a valid date such as "2030-12-31"/);
    await assert.rejects(client.Op({ ...input, zip: "1" }), /does not match \\d\{5\}/);
  }
});

Deno.test("a restriction hides no property of its union, and a subtype can be kept in a variable", async () => {
  const { folder } = await moduleOf(WSDL, { map: { wholeDecimal: "bigint" } });
  writeFileSync(
    join(folder, "use.ts"),
    `import { type $Tagged, createClient, type Customer } from "./mod.ts";
    const item: $Tagged<Customer> = { $type: "Customer", id: 1, name: "Ada" };
    const result = await createClient().Op({ page: 1n, pages: 1n, item });
    export const subject: string | undefined = result.item?.subject;
    // @ts-expect-error: it needs its $type
    export const untagged: $Tagged<Customer> = { id: 1, name: "Ada" };`,
  );
  assert.equal(await tsc(folder, { noEmit: true, allowImportingTsExtensions: true }), "");
});

Deno.test("inspect shows a type, names subtypes, and with --minimal shows only what is required", async () => {
  const cwd = folderOf({ "a.wsdl": WSDL });
  const inspect = async (...args) => Object.values(await cli(cwd, ["inspect", "a.wsdl", ...args])).join("");
  assert.match(await inspect("Customer"), /type Customer = \{[^]*name: string;[^]*"\$type": "Customer"/);
  assert.match(await inspect("Op"), /item is any Item; its \$type may be Customer, Receipt/);
  assert.doesNotMatch((await inspect("Op", "--minimal")).split("Sample input")[1], /zip|day/);
  assert.match(await inspect("Custome"), /did you mean "Customer"/);
});
