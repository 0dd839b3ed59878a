import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sequence } from "../../../fixtures/constructs.ts";
import { cli, folderOf, listen } from "../../support/project.ts";
import { echoWsdl, PREFIXES } from "../../support/wsdl.ts";

const schema = (content) => `<schema ${PREFIXES} targetNamespace="urn:o">${content}</schema>`;
const include = (location) => `<include schemaLocation="${location}"/>`;
const DOCUMENTS = {
  "/api/Shop.svc?wsdl": `<!-- kept -->${
    echoWsdl(sequence("a:o:A"), '<import namespace="urn:o" schemaLocation="?xsd=1"/>')
  }`,
  "/api/Shop.svc?xsd=1": schema(
    `${include("?xsd=..%2F..%2Fevil&amp;key=hunter2") + include("/a/T.xsd")}<complexType name="A"/>`,
  ),
  "/api/Shop.svc?xsd=..%2F..%2Fevil&key=hunter2": schema(include("Shop.svc?xsd=1") + include("/b/t.xsd")),
  "/a/T.xsd": `<?xml version="1.0" encoding="ISO-8859-1"?>${schema('<complexType name="Café"/>')}`,
  "/b/t.xsd": schema('<complexType name="B"/>'),
};

function serve(documents) {
  return listen((request) => {
    const { pathname, search } = new URL(request.url);
    const text = request.headers.get("x-key") === "1" ? documents[pathname + search] : undefined;
    return text
      ? new Response(Uint8Array.from(text, (character) => character.charCodeAt(0)))
      : new Response("", { status: 404 });
  });
}

Deno.test("pull saves a WSDL and its imports, from which the command that it prints gives the same code", async () => {
  await using server = serve(DOCUMENTS);
  const cwd = folderOf();
  const source = [`${server.url}api/Shop.svc?wsdl`, "--header", "X-Key: 1"];
  const { stdout } = await cli(cwd, ["pull", ...source, "saved"], ["-A"]);
  assert.deepEqual(readdirSync(cwd, { recursive: true }).sort(), [
    "saved",
    ...[".wsdl2ts-pull.json", "Shop-.._.._evil.xsd", "Shop-1.xsd", "Shop.wsdl", "T.xsd", "t-2.xsd"].map((name) =>
      `saved/${name}`
    ),
  ]);
  assert.match(readFileSync(join(cwd, "saved/Shop.wsdl"), "utf8"), /^<!-- kept -->/);
  await cli(cwd, source, ["-A"]);
  assert.match(readFileSync(join(cwd, "generated/types.ts"), "utf8"), /Café/);
  const command = /^wsdl2ts (.*)/m.exec(stdout)[1].split(" ");
  assert.deepEqual(command, ["saved/Shop.wsdl", "--offline"]);
  assert.deepEqual(await cli(cwd, [...command, "--check"]), {
    code: 0,
    stdout: "Up to date: generated (1 operation)\n",
    stderr: "",
  });
});

Deno.test("pull writes nothing if a download fails", async () => {
  await using server = serve({ ...DOCUMENTS, "/b/t.xsd": undefined });
  const cwd = folderOf();
  const { code, stderr } = await cli(cwd, ["pull", `${server.url}api/Shop.svc?wsdl`, "saved", "--header", "X-Key: 1"], [
    "-A",
  ]);
  assert.deepEqual([code, existsSync(join(cwd, "saved"))], [1, false]);
  assert.match(stderr, /"\/b\/t.xsd" answered HTTP 404/);
});
