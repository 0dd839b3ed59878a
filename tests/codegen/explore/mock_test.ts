import assert from "node:assert/strict";
import { join } from "node:path";
import { restriction, sequence } from "../../../fixtures/constructs.ts";
import { loadService } from "../../../mod.ts";
import { addressing } from "../../../runtime/mod.ts";
import { cliArguments, folderOf, output, PEERS, REFERENCE, start, through } from "../../support/project.ts";
import { echoWsdl, PREFIXES } from "../../support/wsdl.ts";

Deno.test("the mock checks requests and answers with the same valid sample each time", async () => {
  const folder = folderOf({
    "a.wsdl": echoWsdl(
      sequence("code:t:Code n:t:N"),
      restriction("Code", "string", { pattern: "[A-Z]{2}-\\d{3}" }) + restriction("N", "int", { minExclusive: "40" }),
    ),
  });
  const service = await loadService({ wsdl: join(folder, "a.wsdl") });
  const mock = service.createMock();
  const { input, envelope } = service.sample("Op");
  const client = service.createClient({ fetch: through(mock), strict: true });
  assert.deepEqual([input, await client.Op(input), await client.Op(input)], Array(3).fill({ code: "AA-111", n: 41 }));
  const refused = await mock(
    new Request("http://127.0.0.1/", { method: "POST", body: envelope.replace(">41<", ">40<") }),
  );
  assert.match(await refused.text(), /soap:Client.*n: is not above 40/);
  const preflight = await mock(
    new Request("http://127.0.0.1/", {
      method: "OPTIONS",
      headers: { "access-control-request-headers": "soapaction" },
    }),
  );
  assert.deepEqual([preflight, refused].map(({ headers }) => headers.get("access-control-allow-origin")), ["*", "*"]);
  assert.equal(preflight.headers.get("access-control-allow-headers"), "soapaction");
});

Deno.test("node-soap can call the mock, which serves the WSDL and its imports at its own address", async () => {
  const folder = folderOf({
    "a.wsdl": echoWsdl(sequence("a:o:A"), '<import namespace="urn:o" schemaLocation="xsd\\A.xsd"/>'),
    "xsd/a.xsd": `<schema ${PREFIXES} targetNamespace="urn:o" elementFormDefault="qualified"><complexType name="A">${
      sequence("n:int")
    }</complexType></schema>`,
  });
  for (
    const [wsdl, operation, value] of [["a.wsdl", "Op", { a: { n: 1 } }], [REFERENCE, "TwoWayOneParameterEcho", {
      echoString: "echoString",
    }]]
  ) {
    await using mock = start(
      Deno.execPath(),
      cliArguments(["mock", wsdl, "--port", "0"], ["-R", "--allow-net=127.0.0.1"]),
      { cwd: folder },
    );
    const [url] = await mock.expect(/http:\S+\?wsdl/);
    assert.deepEqual(
      JSON.parse(await output("node", [join(PEERS, "call_mock.mjs"), url, operation, JSON.stringify(value)])),
      value,
    );
  }
});

Deno.test("the library's mock answers with the WSDL's own WS-Addressing action", async () => {
  const action = 'xmlns:m="http://www.w3.org/2007/05/addressing/metadata" m:Action="urn:answer"';
  const text = echoWsdl("<sequence/>").replace('message="t:OpOut"', `$& ${action}`);
  const service = await loadService({ wsdl: join(folderOf({ "a.wsdl": text }), "a.wsdl") });
  const client = service.createClient({ fetch: through(service.createMock()), plugins: [addressing()] });
  const { soapHeaders } = await client.Op.withResponse({});
  assert.deepEqual(soapHeaders.$any.find(({ name }) => name === "Action").children, ["urn:answer"]);
});
