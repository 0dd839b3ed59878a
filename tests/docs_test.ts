// Runs the examples of the README and the manual against local services.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { loadService } from "../mod.ts";
import { startAgency } from "./support/agency.ts";
import { makeKeys } from "./support/keys.ts";
import { ORDER_XML, reply, shop } from "./support/orders.ts";
import {
  addonOf,
  answering,
  cliArguments,
  fixture,
  folderOf,
  listen,
  output,
  PEERS,
  REFERENCE,
  ROOT,
  start,
} from "./support/project.ts";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

Deno.test("every link in the docs leads somewhere", () => {
  for (const page of PAGES) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\(([^)#]*)#?([^)]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      assert.ok(existsSync(join(ROOT, target)), `${page}: ${link}`);
      if (anchor) {
        assert.match(read(target), RegExp(`^#+ ${anchor.replaceAll("-", "[- ]")}$`, "im"), `${page}: ${link}`);
      }
    }
  }
});

/** A block whose first line is a comment with a file's name is saved under that name, for later blocks to use. */
function fileNameOf(code: string, language: string): string {
  return /^(?:\/\/|<!--) ([\w/.]+\.\w+)(?: -->)?\n/.exec(code)?.[1] ?? `example.${language}`;
}

Deno.test("the examples run", async ({ step }) => {
  const { createHandler, sign, SoapFault } = await fixture("orders");
  await using orders = listen(
    createHandler(shop(SoapFault), { understands: true, wsdl: read("fixtures/orders.wsdl") }),
  );
  await using guide = listen((await loadService({ wsdl: REFERENCE })).createMock());
  const [client, server] = [makeKeys("client"), makeKeys("server")];
  const secrets = {
    "client.key": client.privateKey,
    "client.pem": client.certificate,
    "server.key": server.privateKey,
    "ca.pem": server.certificate,
    "service.pem": server.certificate,
    "token.txt": "abc",
  };
  await using secure = start("node", [join(PEERS, "secure_server.mjs"), folderOf(secrets), orders.url]);
  const [, front, proxy] = await secure.expect(/at (\S+) (\S+)\n/);
  await using agency = await startAgency(server, client.certificate);
  const local = (text: string) =>
    text.replace("http://localhost:8080/agency", agency.url).replace(
      /https:\/\/soap.example.com\/orders|http:\/\/localhost:8080\/orders\w*/g,
      `${orders.url}orders`,
    )
      .replace("https://soap.example.com/guide", guide.url)
      .replace("https://secure.example.com/orders", front).replace("http://proxy.example.com:3128", proxy)
      .replace("@wsdl2ts/wsdl2ts", pathToFileURL(join(ROOT, "mod.ts")).href);

  for (const page of PAGES.filter((page) => read(page).includes("```ts"))) {
    await step(page, async () => {
      const cwd = folderOf({
        ...secrets,
        "orders.wsdl": local(read("fixtures/orders.wsdl")),
        "agency.wsdl": local(read("fixtures/tax/agency.wsdl")),
        "invoice.xsd": read("fixtures/tax/invoice.xsd"),
        "package.json": '{ "type": "module" }',
      });
      const options = { cwd, env: { SOAP_PASSWORD: "pw", NO_PROXY: "", no_proxy: "" } };
      const wsdl2ts = (...args) => output(Deno.execPath(), cliArguments(args, ["-A"]), options);
      const deno = (...args) =>
        output(Deno.execPath(), [
          ...args.slice(0, -1),
          "--config",
          join(ROOT, "deno.json"),
          "-RWE",
          "--allow-net=127.0.0.1",
          args.at(-1),
        ], options);
      await wsdl2ts(
        page === "README.md" ? REFERENCE : "orders.wsdl",
        "--server",
        "--bundle",
        "--with",
        "xml,digest,ntlm,verify,node",
      );
      const openssl = (line) => output("openssl", line.split(" "), options);
      if (read(page).includes("client.p12")) {
        await openssl("pkcs12 -export -inkey client.key -in client.pem -passout pass:pw -out client.p12");
        await openssl("pkey -in client.key -aes256 -passout pass:pw -out locked.key");
      }
      symlinkSync(join(PEERS, "node_modules"), join(cwd, "node_modules"));

      for (const [, , language, written] of read(page).matchAll(/^( *)```(\w+)\n([^]*?)^\1```/gm)) {
        const code = local(written);
        const file = fileNameOf(code, language);
        mkdirSync(dirname(join(cwd, file)), { recursive: true });
        writeFileSync(join(cwd, file), code);
        if (language === "ts") await (code.includes("Deno.test(") ? deno("test", file) : deno("run", "--check", file));
        if (language === "js") await output("node", [file], options);
        if (language === "json") await wsdl2ts("--config", file);
        for (const [, line, target] of code.matchAll(/^ *wsdl2ts (.*?)(?: > (.*))?$/gm)) {
          const printed = await wsdl2ts(...line.split(" ").map((word) => word.replaceAll("'", "")));
          if (target) writeFileSync(join(cwd, target), printed);
        }
        for (const [, line] of code.matchAll(/^openssl (.*)$/gm)) {
          await openssl(line);
          const converted = readFileSync(join(cwd, line.split(" ").at(-1)), "utf8");
          assert.ok(sign({ privateKey: converted, certificate: converted + client.certificate }));
        }
        if (written.includes("login.cms")) {
          assert.equal(await openssl("cms -verify -inform DER -in login.cms -noverify"), "<login>Zoë</login>");
        }
        if (written.includes("proxy.example.com")) await secure.expect(/tunnel/);
      }
    });
  }
});

Deno.test("each symptom in the docs is a real message, which its patch lifts", async () => {
  const rows = read("docs/wrong-servers.md").split("\n");
  const symptoms = {
    'id: "A-7" is not a valid long': ORDER_XML.replace(">1<", ">A-7<"),
    'total: "9,50" is not a valid decimal': ORDER_XML.replace("9.50", "9,50"),
    "total: occurs twice": `${ORDER_XML}<total>1</total>`,
    "note: unknown element": `${ORDER_XML}<note/>`,
    "total: is missing": ORDER_XML.replace(/<total.*/, ""),
    "customer: is nil but not nillable": ORDER_XML.replace(">Ada", ' xsi:nil="true">'),
  };
  for (const [message, content] of Object.entries(symptoms)) {
    const [, entry] = /`("Order.*?})`/.exec(rows.find((row) => row.startsWith(`| \`${message}\``)));
    const call = async (patch) =>
      (await loadService({ wsdl: join(ROOT, "fixtures/orders.wsdl"), patch }))
        .createClient({ strict: true, fetch: answering(reply("GetOrder", content)) }).GetOrder({ id: 1n });
    await assert.rejects(call({}), (error) => error.message.startsWith(message));
    assert.ok(await call(JSON.parse(`{${entry}}`)));
  }
});

Deno.test("the recipes for self-closing tags and an empty Header have their effect", async () => {
  const { folder } = await fixture("orders");
  const [recipe] = /import [^`]*emptyHeader[^`]*?(?=await createClient)/.exec(read("docs/wrong-servers.md"));
  writeFileSync(
    join(folder, "recipe.ts"),
    `${recipe.replace("/generated", "")} export { createClient, emptyHeader, selfClosing };`,
  );
  const { createClient, ...plugins } = await addonOf({ folder }, "recipe");
  const fetch = answering(reply("SaveOrder", ORDER_XML));
  await createClient({ fetch, plugins: Object.values(plugins) }).SaveOrder({ id: 1n, customer: "", total: "1" });
  assert.match(fetch.requests[0].body, /<soap:Header\/><soap:Body>.*:customer\/>/);
});

Deno.test("the page on documents shows the example that the tests run", () => {
  assert.ok(read("docs/documents.md").includes(read("fixtures/tax/submit.ts")));
});
