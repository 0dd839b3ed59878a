import assert from "node:assert/strict";
import { join } from "node:path";
import { elements, restriction, sequence } from "../../../fixtures/constructs.ts";
import { diff } from "../../../mod.ts";
import { cli, folderOf } from "../../support/project.ts";
import { echoWsdl, wsdlOf } from "../../support/wsdl.ts";

/** The changes from one `Data` to another, with `!` before those that break a client. */
async function changes(before: string, after: string, globals = ["", ""]) {
  const folder = folderOf({ a: echoWsdl(before, globals[0]), b: echoWsdl(after, globals[1]) });
  return (await diff({ wsdl: join(folder, "a") }, { wsdl: join(folder, "b") })).map(({ message, breaking }) =>
    (breaking ? "!" : "") + message
  );
}

Deno.test("diff tells what breaks a writer from what breaks a reader", async () => {
  const cases = {
    "a:int? next:t:Data?": [],
    "a:int? next:t:Data? sku:string": ["!input gains required `sku`", "output gains required `sku`"],
    "a:int? next:t:Data? sku:string?": ["input gains optional `sku`", "output gains optional `sku`"],
    "next:t:Data?": ["!input loses `a`", "!output loses `a`"],
    "a:int next:t:Data?": ["!input `a` becomes required", "output `a` becomes required"],
    "a:int?! next:t:Data?": ["input `a` becomes nillable", "!output `a` becomes nillable"],
    "a:int* next:t:Data?": ["!input `a` becomes an array", "!output `a` becomes an array"],
    "a:short? next:t:Data?": ["!input `a` changes from int to short", "output `a` changes from int to short"],
    "next:t:Data? a:int?": ["!input has its elements in a new order", "output has its elements in a new order"],
  };
  for (const [list, expected] of Object.entries(cases)) {
    assert.deepEqual(await changes(sequence("a:int? next:t:Data?"), sequence(list)), expected);
  }
  assert.deepEqual(await changes(sequence("a:int"), sequence("a:int?")), [
    "input `a` becomes optional",
    "!output `a` becomes optional",
  ]);
  assert.deepEqual(await changes(sequence("a:int"), `<choice>${elements("a:int b:int")}</choice>`), [
    "input `a` becomes optional",
    "input gains optional `b`",
    "!output `a` becomes optional",
    "output gains optional `b`",
  ]);
  const sizes = [
    restriction("S", "string", { enumeration: ["x", "y"], maxLength: "5" }),
    restriction("S", "string", { enumeration: ["x", "z"], maxLength: "9" }),
  ];
  assert.deepEqual((await changes(sequence("s:t:S"), sequence("s:t:S"), sizes)).slice(0, 3), [
    '!input `s` loses the value "y"',
    'input `s` gains the value "z"',
    "input `s` changes maxLength from 5 to 9",
  ]);
});

Deno.test("diff exits 1 only for a breaking change", async () => {
  const types = elements("A:int AResponse:int B:int BResponse:int");
  const folder = folderOf({
    one: wsdlOf(types, { operations: ["A"] }),
    two: wsdlOf(types, { operations: ["A", "B"] }),
  });
  assert.deepEqual(await cli(folder, ["diff", "one", "two"]), {
    code: 0,
    stdout: "B: is added\n1 change; compatible with existing clients\n",
    stderr: "",
  });
  const { code, stdout } = await cli(folder, ["diff", "two", "one", "--json"]);
  assert.deepEqual([code, JSON.parse(stdout)], [1, {
    breaking: true,
    changes: [{ subject: "B", message: "is removed", breaking: true }],
  }]);
});

Deno.test("diff follows choices, wider numbers and facets of any kind", async () => {
  const choice = (content, more = "") => `<sequence>${elements("x:int")}<choice ${more}>${content}</choice></sequence>`;
  const [ab, ba] = [elements("a:int b:int"), elements("b:int a:int")];
  assert.deepEqual(await changes(choice(ab), choice(ba)), []);
  assert.deepEqual(await changes(choice(ab, 'minOccurs="0"'), choice(ab)), ["!input can no longer have just `x`"]);
  assert.deepEqual(await changes(choice(ab), choice(ab, 'minOccurs="0"')), ["!output can now have just `x`"]);
  assert.equal(
    (await changes(choice(ab + elements("c:int")), choice(sequence("a:int b:int") + elements("c:int"))))[0],
    "!input can no longer have just `x`, `a`",
  );
  assert.equal((await changes(sequence("a:int"), sequence("a:long")))[0], "input `a` changes from int to long");
  assert.equal(
    (await changes(sequence("a:unsignedInt"), sequence("a:double")))[0],
    "input `a` changes from unsignedInt to double",
  );
  const facet = async (base, name, ...values) =>
    (await changes(
      sequence("s:t:S"),
      sequence("s:t:S"),
      values.map((value) => restriction("S", base, { [name]: value })),
    ))[0][0];
  assert.deepEqual([
    await facet("date", "maxInclusive", "2020-01-01", "2030-01-01"),
    await facet("string", "pattern", "1", "2"),
  ], ["i", "!"]);
});

Deno.test("two properties that change to the same built-in type are two changes", async () => {
  const found = await changes(sequence("a:int b:int"), sequence("a:long b:long"));
  assert.deepEqual(found.slice(0, 2), ["input `a` changes from int to long", "input `b` changes from int to long"]);
});

const PLAIN = echoWsdl(sequence("a:int"));
const FAULTING = PLAIN.replace("</w:operation>", '<w:fault name="Oops" message="t:OpOut"/>$&');
const ONE_WAY = PLAIN.replace('<w:output message="t:OpOut"/>', "");
const TWO_PORTS = PLAIN.replace("</w:service>", '<w:port name="Second" binding="t:Binding"/>$&');

for (
  const [before, after, expected] of [
    [PLAIN, PLAIN.replace("urn:Op", "urn:New"), '!Op action changes from "urn:Op" to "urn:New"'],
    [PLAIN, ONE_WAY, "!Op becomes one-way"],
    [ONE_WAY, PLAIN, "Op gains a result"],
    [PLAIN, FAULTING, "Op gains fault Oops"],
    [FAULTING, PLAIN, "Op loses fault Oops"],
    [PLAIN, PLAIN.replace('"Port"', '"Door"'), "!port Port is renamed to Door"],
    [PLAIN, TWO_PORTS, "port Second is added"],
    [TWO_PORTS, PLAIN, "!port Second is removed"],
    [PLAIN, PLAIN.replace("wsdl/soap/", "wsdl/soap12/"), "!port Port changes from SOAP 1.1 to 1.2"],
    [PLAIN, PLAIN.replace(":9/", ":8/"), "port Port moves from http://127.0.0.1:9/ to http://127.0.0.1:8/"],
  ]
) {
  Deno.test(`diff finds that ${expected.replace("!", "")}`, async () => {
    const folder = folderOf({ before, after });
    const found = await diff({ wsdl: join(folder, "before") }, { wsdl: join(folder, "after") });
    assert.deepEqual(found.map(({ subject, message, breaking }) => `${breaking ? "!" : ""}${subject} ${message}`), [
      expected,
    ]);
  });
}
