// Runs the examples of the README and the manual against local services.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { loadService } from "../mod.ts";
import { makeKeys } from "./support/keys.ts";
import { shop } from "./support/orders.ts";
import { cliArguments, fixture, folderOf, listen, output, PEERS, REFERENCE, ROOT, start } from "./support/project.ts";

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

Deno.test("the examples run", async ({ step }) => {
  const { createHandler, SoapFault } = await fixture("orders");
  await using orders = listen(createHandler(shop(SoapFault), { understands: true }));
  await using guide = listen((await loadService({ wsdl: REFERENCE })).createMock());
  const [client, server] = [makeKeys("client"), makeKeys("server")];
  const secrets = {
    "client.key": client.privateKey,
    "client.pem": client.certificate,
    "server.key": server.privateKey,
    "ca.pem": server.certificate,
    "token.txt": "abc",
  };
  await using secure = start("node", [join(PEERS, "secure_server.mjs"), folderOf(secrets), orders.url]);
  const [, front, proxy] = await secure.expect(/at (\S+) (\S+)\n/);
  const local = (text: string) =>
    text.replace(/https:\/\/soap.example.com\/orders|http:\/\/localhost:8080\/orders\w*/g, orders.url).replace(
      "https://soap.example.com/guide",
      guide.url,
    )
      .replace("https://secure.example.com/orders", front).replace("http://proxy.example.com:3128", proxy)
      .replace("@wsdl2ts/wsdl2ts", pathToFileURL(join(ROOT, "mod.ts")).href);

  for (const page of PAGES.filter((page) => read(page).includes("```ts"))) {
    await step(page, async () => {
      const cwd = folderOf({
        ...secrets,
        "orders.wsdl": local(read("fixtures/orders.wsdl")),
        "package.json": '{ "type": "module" }',
      });
      const options = { cwd, env: { SOAP_PASSWORD: "pw", NO_PROXY: "", no_proxy: "" } };
      const wsdl2ts = (...args) => output(Deno.execPath(), cliArguments(args, ["-A"]), options);
      await wsdl2ts(page === "README.md" ? REFERENCE : "orders.wsdl", "--server", "--bundle");
      symlinkSync(join(PEERS, "node_modules"), join(cwd, "node_modules"));
      for (const [, , language, code] of read(page).matchAll(/^( *)```(\w+)\n([^]*?)^\1```/gm)) {
        const file = `example.${language}`;
        writeFileSync(join(cwd, file), local(code));
        if (language === "ts") {
          await output(Deno.execPath(), [
            "run",
            "--check",
            "--config",
            join(ROOT, "deno.json"),
            "-RWE",
            "--allow-net=127.0.0.1",
            file,
          ], options);
        }
        if (language === "js") await output("node", [file], options);
        if (language === "json") await wsdl2ts("--config", file);
        for (const [, line] of code.matchAll(/^ *wsdl2ts (.*)/gm)) {
          await wsdl2ts(...line.split(" ").map((word) => word.replaceAll("'", "")));
        }
        if (code.includes("proxy.example.com")) await secure.expect(/tunnel/);
      }
    });
  }
});
