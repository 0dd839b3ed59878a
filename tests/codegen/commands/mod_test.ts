// What the commands print holds no secret, and nothing that a terminal would obey.
import assert from "node:assert/strict";
import { generate } from "../../../mod.ts";
import { cli, folderOf, freePort, listen } from "../../support/project.ts";
import { echoWsdl, envelope } from "../../support/wsdl.ts";

const WSDL = echoWsdl(
  '<sequence><element name="e" type="t:E" minOccurs="0"/></sequence>',
  `
  <simpleType name="E"><restriction base="string"><enumeration value="&#x9b;31m&#x7f;"/></restriction></simpleType>`,
);

async function printed(folder: string, args: string[]): Promise<string> {
  const { stdout, stderr } = await cli(folder, args, ["-A"]);
  return stdout + stderr;
}

Deno.test("no message shows the password or the key in a URL", async () => {
  const nowhere = `127.0.0.1:${freePort()}`;
  const imports =
    `<include schemaLocation="gone.xsd?key=hunter2"/><import namespace="urn:o" schemaLocation="http://ada:hunter2@${nowhere}/"/>`;
  const documents = {
    "/good": WSDL.replace("127.0.0.1:9/", "ada:hunter2@127.0.0.1:9/?token=hunter2"),
    "/malformed": "<definitions><",
    "/imports": echoWsdl('<sequence><element name="a" type="o:A"/><element name="b" type="t:B"/></sequence>', imports),
  };
  await using server = listen(({ url }) => {
    const text = documents[new URL(url).pathname];
    return new Response(text, { status: text ? 200 : 404 });
  });
  const at = (path, origin = server.url) => `${origin.replace("//", "//ada:hunter2@")}${path}?wsdl&key=hunter2`;
  const folder = folderOf({ "service.wsdl": WSDL });
  const call = ["call", "service.wsdl", "Op", "--endpoint", `http://${nowhere}/?key=hunter2`];
  const runs = [
    [at("good"), "--operations", "Other"],
    [at("good"), "--offline"],
    [at("malformed")],
    [at("imports")],
    [at("missing")],
    [at("", `http://${nowhere}/`)],
    [at("", `htp://${nowhere}/`)],
    ["inspect", at("good")],
    ["diff", "service.wsdl", at("good")],
    call,
    [...call, "--dry-run"],
  ];
  for (const args of runs) {
    const text = await printed(folder, args);
    assert.doesNotMatch(text, /hunter2/, args.join(" "));
    assert.match(text, /127\.0\.0\.1/, args.join(" "));
  }
  const { diagnostics } = await generate({ wsdl: at("good"), headers: { "x-key": "hunter2\nx" } });
  assert.doesNotMatch(JSON.stringify(diagnostics), /hunter2/);
  assert.equal(diagnostics[0].severity, "error");
});

Deno.test("no control character of a reply or a WSDL is printed raw, and JSON keeps its meaning", async () => {
  const replies = {
    "/result": envelope("<t:OpResponse><t:e>&#x9b;31m&#x7f;</t:e></t:OpResponse>"),
    "/fault": envelope(
      "<e:Fault><faultcode>e:a</faultcode><faultstring>&#x1b;[31m</faultstring><detail><a>&#x9b;</a></detail></e:Fault>",
    ),
    "/page": "\x1b]0;title\x07",
  };
  await using server = listen(({ url }) => new Response(replies[new URL(url).pathname]));
  const folder = folderOf({ "service.wsdl": WSDL });
  const call = (path) => ["call", "service.wsdl", "Op", "--endpoint", server.url + path.slice(1)];
  for (
    const args of [
      ["inspect", "service.wsdl", "Op"],
      ...Object.keys(replies).map((path) => [...call(path), "--verbose"]),
    ]
  ) {
    assert.doesNotMatch(await printed(folder, args), /(?!\n)\p{Cc}/u, args.join(" "));
  }
  assert.deepEqual(JSON.parse(await printed(folder, call("/result"))), { e: "\x9b31m\x7f" });
});

Deno.test("a password that a Fault echoes is not printed", async () => {
  await using server = listen(async (request) => {
    const echo = (await request.text()).replaceAll("<", "&lt;");
    return new Response(
      envelope(`<e:Fault><faultstring>${echo}</faultstring><detail><a>It was hunter2</a></detail></e:Fault>`),
    );
  });
  const args = ["call", "service.wsdl", "Op", "--endpoint", server.url, "--auth", "wsse"];
  const env = { WSDL2TS_USERNAME: "ada", WSDL2TS_PASSWORD: "hunter2" };
  const { stderr } = await cli(folderOf({ "service.wsdl": WSDL }), args, ["-A"], env);
  assert.match(stderr, /^(?![^]*hunter2)[^]*>ada<[^]*It was \*\*\*/);
});
