// What is learned from some messages, and that it takes nothing away.
import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { compile } from "../../../codegen/compile.ts";
import { learnPatch } from "../../../codegen/learn/mod.ts";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { loadService } from "../../../mod.ts";
import { fromXml } from "../../../runtime/mod.ts";
import { settings } from "../../support/fuzz.ts";
import { answering, bytesOf, folderOf, ROOT } from "../../support/project.ts";
import { getterWsdl, resultOf } from "../../support/replies.ts";
import { definitions, echoWsdl, envelope, partsWsdl } from "../../support/wsdl.ts";
import { contentOf } from "../../support/xml.ts";

async function learned(text, ...messages) {
  const wsdl = join(folderOf({ "a.wsdl": text }), "a.wsdl");
  const saved = messages.map((each) => ({ name: "saved", ...each.xml && each, bytes: bytesOf(each.xml ?? each) }));
  const { changes, left, passedOver } = learnPatch((await compile({ wsdl })).documents, { wsdl }, {}, saved);
  const { createClient } = await loadService({ wsdl, patch: changes, validate: true });
  return { changes, left, passedOver, createClient };
}

/** Texts that each type has, at its edges. */
const VALID = {
  byte: ["-128", "127"],
  unsignedInt: ["0", "4294967295"],
  long: ["-9223372036854775808", "9223372036854775807"],
  unsignedLong: ["18446744073709551615"],
  positiveInteger: ["123456789012345678901234567890"],
  decimal: ["0.12345678901234567890123"],
  double: ["1.5e+300", "-INF"],
  boolean: ["true"],
  date: ["2030-12-31"],
  dateTime: ["2030-12-31T10:00:00Z"],
  "t:Size": ["S"],
};
const ODD = [...Object.values(VALID).flat(), "-1", "3000000000", "1.5", "x", "", "<b>1</b>"];

Deno.test("whatever the WSDL allowed still reads and writes after learning", async () => {
  const odd = fc.tuple(
    fc.constantFrom(...ODD),
    fc.constantFrom("", "", ' k="1"', ' xsi:nil="true"'),
    fc.nat(2),
    fc.boolean(),
  )
    .map(([text, attribute, count, hasNew]) =>
      resultOf((hasNew ? "<n>1</n>" : "") + `<v${attribute}>${text}</v>`.repeat(count))
    );
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(VALID)),
    fc.array(odd, { minLength: 1, maxLength: 3 }),
    async (type, messages) => {
      const wsdl = echoWsdl(sequence(`v:${type}`), restriction("Size", "string", { enumeration: "S" }));
      const { createClient } = await learned(wsdl, ...messages);
      for (const text of VALID[type]) {
        const fetch = answering(resultOf(`<v>${text}</v>`));
        const { Op } = createClient({ fetch, strict: true });
        await Op(await fromXml(Op, resultOf(`<v>${text}</v>`)));
        assert.deepEqual(contentOf(fetch.requests.at(-1).body), contentOf(envelope(`<t:Op><t:v>${text}</t:v></t:Op>`)));
      }
    },
  );
  await fc.assert(property, settings(1 / 15));
});

Deno.test("a mask or a placeholder teaches nothing, and what is left is summed up by kind", async () => {
  const wsdl = getterWsdl(
    sequence("a:int b:int inner:t:Inner?"),
    `<complexType name="Inner">${sequence("c:int")}</complexType>`,
  );
  const masked = ["***", "?", "${id}", "{{id}}", "cid:1", "$$ID$$", "%ID%", "[order id]", "{ID}", "__ID__"].map((
    text,
  ) => resultOf(`<a>${text}</a><b>1</b><inner>${text}</inner>`));
  const { changes, left } = await learned(wsdl, ...masked, ...Array(3).fill(resultOf("<b>1</b><a>1</a>")));
  assert.deepEqual([changes, left], [{}, ["saved: a: is out of order (and 2 more of this kind)"]]);
});

Deno.test("a request is sent as it was: its wrapper, its namespaces, and a new element of the type that it names", async () => {
  const xml = envelope('<o:Ask><a xmlns="">1</a><t:b>2</t:b><t:n xsi:type="xsd:int">3</t:n></o:Ask>');
  const { changes, createClient } = await learned(echoWsdl(sequence("a:int b:int")), {
    xml,
    direction: "request",
    action: "urn:Op",
  });
  assert.deepEqual(Object.keys(changes), ["Data.a", "Data.n", "Op"]);
  const fetch = answering(resultOf("<a>1</a><b>1</b>"));
  await createClient({ fetch }).Op({ a: 1, b: 2, n: 3 });
  assert.deepEqual(contentOf(fetch.requests[0].body), contentOf(xml.replace(' xsi:type="xsd:int"', "")));
});

Deno.test("another namespace is learned only where all messages agree, and no request changes by a reply", async () => {
  const [moved, usual] = [resultOf('<a xmlns="urn:o">1</a>'), resultOf("<a>1</a>")];
  const getter = getterWsdl(sequence("a:int"));
  assert.deepEqual((await learned(getter, moved)).changes, { "Data.a": { namespace: "urn:o" } });
  assert.deepEqual((await learned(getter, moved, usual)).changes, {});
  assert.deepEqual((await learned(echoWsdl(sequence("a:int")), moved)).changes, {});
});

Deno.test("an element that is named as its operation is a request, and an overloaded one gets its new part", async () => {
  assert.deepEqual((await learned(getterWsdl(sequence("a:int")), envelope("<t:Op/>"))).changes, { In: { name: "Op" } });
  const overloaded = partsWsdl("", '<w:part name="a" type="int"/>', "rpc")
    .replace(
      "<w:portType",
      '<w:message name="N"><w:part name="x" type="int"/><w:part name="y" type="int"/></w:message>$&',
    )
    .replace(
      /<w:operation name="Op">.*?<\/w:operation>/g,
      (operation) => operation + operation.replaceAll("t:M", "t:N"),
    );
  const { changes } = await learned(overloaded, envelope("<t:Op><b>1</b></t:Op>"));
  assert.deepEqual(changes, { "Op.a": { optional: true }, "Op.b": { add: "element", before: "a" } });
});

Deno.test("a patch names a property, a part and a wrapper otherwise on the wire", async () => {
  const wsdl = join(
    folderOf({ "a.wsdl": partsWsdl("", '<w:part name="a" type="int"/>', "rpc", "<s:body/>") }),
    "a.wsdl",
  );
  const patch = { "Op.a": { name: "b" }, Op: { name: "Ask", namespace: "urn:o" }, "OpResponse.a": { name: "c" } };
  const fetch = answering(envelope("<t:OpResponse><c>2</c></t:OpResponse>"));
  const client = (await loadService({ wsdl, patch })).createClient({
    fetch,
    endpoint: "http://127.0.0.1:9/",
    strict: true,
  });
  assert.deepEqual(await client.Op({ a: 1 }), { a: 2 });
  assert.deepEqual(contentOf(fetch.requests[0].body), contentOf(envelope("<o:Ask><b>1</b></o:Ask>")));
});

Deno.test("a request's header in another namespace is learned, but no placeholder for one", async () => {
  const wsdl = Deno.readTextFileSync(join(ROOT, "fixtures/orders.wsdl"));
  const request = (ns) =>
    envelope(`<GetOrder xmlns="${ns}"><id>1</id></GetOrder>`, `<Session xmlns="${ns}"><token>a</token></Session>`);
  assert.deepEqual((await learned(wsdl, request("{{ns}}"))).changes, {});
  const fetch = answering("");
  const { createClient } = await learned(wsdl, request("urn:o"));
  await createClient({ fetch, soapHeaders: { session: { token: "a" } } }).GetOrder({ id: 1n }).catch(() => {});
  assert.doesNotMatch(fetch.requests[0].body, /urn:example:orders/);
});

Deno.test("another service's request teaches nothing, nor does a template's namespace or a name for a secret", async () => {
  const wsdl = echoWsdl(sequence("a:int"));
  const request = (prefix, text, target) => ({
    xml: envelope(`<${prefix}:Op><${prefix}:a>${text}</${prefix}:a></${prefix}:Op>`),
    direction: "request",
    target,
  });
  const { changes, passedOver } = await learned(wsdl, request("t", "1", "/own?a"), request("o", "x", "/other"));
  assert.deepEqual([changes, passedOver], [{}, [["saved", "it is another service's"]]]);
  for (const saved of [request("o", "?"), request("t", "ACCOUNT_NUMBER"), request("t", "file:a.txt")]) {
    assert.deepEqual((await learned(wsdl, saved)).changes, {}, saved.xml);
  }
  assert.deepEqual((await learned(wsdl, request("o", "1", "/other"))).changes["Op"], { namespace: "urn:o" });
});

const NESTED = getterWsdl(
  sequence("a:int? inner:t:Inner?"),
  `<complexType name="Inner">${sequence("c:int*")}</complexType>`,
);

Deno.test("stray text is reported and teaches nothing, but text in place of all children does", async () => {
  for (const content of ["x<c>1</c>", "<c>1</c>x", "'"]) {
    const { changes, left } = await learned(NESTED, resultOf(`<inner>${content}</inner>`));
    assert.deepEqual([changes, left], [{}, ["saved: inner: unexpected text"]]);
  }
  assert.deepEqual(Object.keys((await learned(NESTED, resultOf("<inner>x<d/></inner>"))).changes), ["Inner.d"]);
  assert.deepEqual((await learned(NESTED, resultOf("<inner>x</inner>"))).changes, {
    "Data.inner": { type: "anyType" },
  });
});

Deno.test("a name in capitals is a value in a reply, unless that is from a cassette", async () => {
  for (
    const [text, isFiltered, keys] of [["ORDER_ID", false, ["Data.a"]], ["ORDER_ID", true, []], [
      "{a0a0a0a0-a0a0-a0a0-a0a0-a0a0a0a0a0a0}",
      true,
      ["Data.a"],
    ]]
  ) {
    assert.deepEqual(
      Object.keys((await learned(NESTED, { xml: resultOf(`<a>${text}</a>`), isFiltered })).changes),
      keys,
    );
  }
});

Deno.test("a message that turns out to be broken teaches nothing by its start", async () => {
  const { changes, passedOver } = await learned(NESTED, resultOf(`<a>x</a>${" ".repeat(2000)}<inner>&</inner>`));
  assert.deepEqual([changes, passedOver], [{}, [["saved", "inner: malformed XML: bad reference after &"]]]);
});

Deno.test("in a log with no headings, a request teaches only if a reply follows and no Fault", async () => {
  const [ask, answer, fault] = [envelope("<t:Op><t:a>x</t:a></t:Op>"), resultOf("<a>1</a>"), envelope("<e:Fault/>")];
  const cases = [
    [[ask, answer], []],
    [[ask], [/no reply/]],
    [[ask, fault, ask, answer], [/refused/]],
    [[ask, answer, fault], [/refused/]],
    [[ask, ask, answer], [/no reply/, /no reply/]],
    [[ask, ask, answer, answer], []],
    [[ask, ask, answer, ask, answer], [/no reply/, /no reply/]],
  ];
  for (const [log, reasons] of cases) {
    const { changes, passedOver } = await learned(
      echoWsdl(sequence("a:int")),
      ...log.map((xml) => ({ xml, log: "a" })),
    );
    assert.equal(passedOver.length, reasons.length);
    reasons.forEach((reason, i) => assert.match(passedOver[i][1], reason));
    assert.equal("Data.a" in changes, log.filter((xml) => xml === ask).length > reasons.length);
  }
});

Deno.test("a request to an overloaded operation is read as the one that fits it best", async () => {
  const each = (text) => ["a", "b"].map(text).join("");
  const body = '<s:body use="literal" namespace="urn:t"/>';
  const wsdl = definitions(
    "",
    `${each((name) => `<w:message name="${name}"><w:part name="${name}" type="string"/></w:message>`)}
    <w:portType name="T">${
      each((name) => `<w:operation name="Op"><w:input name="${name}" message="t:${name}"/></w:operation>`)
    }</w:portType>
    <w:binding name="B" type="t:T"><s:binding style="rpc"/>
    ${each((name) => `<w:operation name="Op"><w:input name="${name}">${body}</w:input></w:operation>`)}</w:binding>`,
  );
  const { changes, left, passedOver } = await learned(wsdl, envelope("<t:Op><b>1</b></t:Op>"));
  assert.deepEqual([changes, left, passedOver], [{}, [], []]);
});
